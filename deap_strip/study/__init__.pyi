from .report import write_report as write_report
from .running import run_study as run_study
from .spec import Study as Study
from .spec import read_study as read_study
from .store import read_results as read_results

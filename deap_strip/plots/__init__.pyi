from .charts import plot_attainment as plot_attainment
from .charts import plot_boxes as plot_boxes
from .charts import plot_convergence as plot_convergence
from .charts import plot_evolution as plot_evolution
from .charts import plot_fronts as plot_fronts
from .layouts import plot_cut_modes as plot_cut_modes
from .layouts import plot_layout as plot_layout
from .layouts import plot_plan as plot_plan

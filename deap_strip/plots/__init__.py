"""Figures. Each function takes results and an optional Axes, and returns the Axes."""

import lazy_loader

# The public names stand in `__init__.pyi`.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

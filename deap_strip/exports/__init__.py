"""A plan on its way out: as a drawing, SVG, PDF, DXF, CSV or HTML."""

"""An order, its plans and how they are judged. Nothing here knows a gene."""

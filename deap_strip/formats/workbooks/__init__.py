"""Workbooks as their users see them: XLSX, XLS and ODS."""

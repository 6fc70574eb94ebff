"""The means to make a page, a workbook or a terminal table. It knows no study."""

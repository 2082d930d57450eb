"""Pure: periods, growth, the figures of a report, its workbook and the shape of a document."""

"""The charts, as plain Plotly specifications that the page and Python share."""

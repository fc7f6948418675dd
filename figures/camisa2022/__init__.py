"""Camisa 2022, executive summary of a master's thesis at Politecnico di Milano."""

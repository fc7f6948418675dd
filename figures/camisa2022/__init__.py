"""The figures of Camisa 2022."""

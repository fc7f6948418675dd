"""The protocols of Camisa 2022."""

"""The functions that `import respike` offers. They use the same code and the same store as the commands."""

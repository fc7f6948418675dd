"""The subcommands of `respike`. Each module has `main(arguments)`."""

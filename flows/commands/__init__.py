"""One module a command: `alm NAME` calls the function `command` of the module NAME."""

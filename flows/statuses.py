"""The exit statuses of the commands."""

OTHER_FAILURE, BAD_INPUT, CONTROL_FAILED = 1, 2, 3

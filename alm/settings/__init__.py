"""The schema of `case.yaml`, one module a section."""

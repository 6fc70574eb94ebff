"""The reference, which is written from the code: `python -m docs.generate`."""

import json

from alm.settings.root import Settings
from alm.studies.pricing.inputs.settings import PricingSettings
from alm.studies.ruin.inputs.settings import RuinSettings
from docs.generate import command_line, keys, outputs, python, regulation, tables

SCHEMAS = {"case": Settings, "pricing": PricingSettings, "ruin": RuinSettings}


def pages():
    """By the name of their file."""
    schemas = {
        f"{name}.schema.json": json.dumps(schema.model_json_schema(), separators=(",", ":")) + "\n"
        for name, schema in SCHEMAS.items()
    }
    written = {"tables.md": tables.page(), "python.md": python.page(), "options.md": command_line.page()}
    written |= {"outputs.md": outputs.page(), "regulatory-tables.md": regulation.page()}
    written |= keys.pages(SCHEMAS)
    written["case-file.md"] += keys.named_paths()
    return written | schemas

"""The stress factors of IEC 61709:1996. Only `temperature_factor` is public."""

from pinlife.iec61709.temperature import temperature_factor

__all__ = ["temperature_factor"]

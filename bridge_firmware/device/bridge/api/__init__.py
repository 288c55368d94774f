"""The ESPHome native API."""

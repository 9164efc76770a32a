"""The kinds of device. Each is a Model."""

"""Emulated optical devices that speak NETCONF over SSH, on the loopback address."""

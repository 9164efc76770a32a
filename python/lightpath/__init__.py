"""Elastic optical networks: simulation, planning, learning, and a client of lightpathd.

Keyword arguments are the options of the command `lightpath`, with "_" for "-".
"""
from ._errors import AlgorithmError, Blocked, DaemonError, Error, InvalidError, Notice
from .algorithm import Host, Placement, Policy, Request, Route
from .client import Client, as_dict
from .env import Env, VectorEnv
from .offline import plan, qot_line, qot_route, simulate, simulate_document, version

__all__ = [
    "AlgorithmError",
    "Blocked",
    "Client",
    "DaemonError",
    "Env",
    "Error",
    "Host",
    "InvalidError",
    "Notice",
    "Placement",
    "Policy",
    "Request",
    "Route",
    "VectorEnv",
    "as_dict",
    "plan",
    "qot_line",
    "qot_route",
    "simulate",
    "simulate_document",
    "version",
]

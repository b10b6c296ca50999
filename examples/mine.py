#!/usr/bin/env python3
"""A method of one's own, for a study: the less slack a task has, the higher its priority.

It reads one subject's task table, and writes the tasks in order, highest first.
See opam-research(7).
"""
import csv
import sys


def slack(task: dict[str, str]) -> float:
    deadline = task.get("deadline") or task.get("period") or task.get("min_interarrival") or "inf"
    return float(deadline) - float(task["wcet"])


tasks = sorted(csv.DictReader(sys.stdin), key=slack)
writer = csv.writer(sys.stdout)
writer.writerow(["order"])
writer.writerow([";".join(task["task"] for task in tasks)])

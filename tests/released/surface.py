"""What users can store, made and read in the same way for any release."""

import contextlib
import dataclasses
import importlib.util
import io
import json
import shlex
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np

import netalliance as na
from netalliance.cli import main

# Between them these use every flag of every release. Their answers are unique or proved.
COMMANDS = (
    "find les-miserables --containing Javert --seed 1 --jobs 1",
    "find karate --containing 5 --containing 16 --excluding 0 --method exact --time-limit 60",
    "find karate -k 1 --containing 16",
    "find karate --k -1",
    "find florentine --fraction 2/3",
    "find davis --need 99",
    "find team.csv --each --need 2",
    "find team.csv --format edgelist --header --delimiter , --encoding utf-8 --need 2",
    "find team.csv --no-header --containing source",
    "find karate --containing nobody",
    "check karate 5 6 16 --plot picture.svg",
    "check karate 0 5 16",
    "check karate 5 6 16 -k 1",
    "check karate 5 6 16 --k 2",
    "check karate 5 6 16 --fraction 0.75",
    "check team.csv Cy 7 --need 2 --format edgelist --header --delimiter , --encoding utf-8",
    "check team.csv source target --no-header",
    "find karate --plot picture.svg",
    "theory 5 --plot picture.svg",
    "theory 2",
    "theory team.csv --seed 1 --format edgelist --header --delimiter , --encoding utf-8",
    "find les-miserables --containing Javert --weight",
    "find calls.csv --source from --target to --weight minutes --direction in --containing Ann",
    "find calls.csv --weight 2 --direction out --need 1.5 --comment '#' --no-two-mode",
    "find team.csv --cost fees.csv --containing Cy --normalize --missing NA",
    "find team.csv --cost fees.csv --each",
    "find team.zip --member team.csv --containing Ann",
    "find team.xlsx --sheet edges --containing Ann",
    "find team.gml --names nick --cost fee --containing Annie",
    "check calls.csv Ann Bo --weight minutes --direction in",
    "check team.csv Ann Bo --cost fees.csv",
    "theory 6 --fraction 0.6",
    "theory 6 -k 1",
    "theory 6 --need 4",
    "find florentine --kind offensive --dominating --need 1",
    "find karate --containing 16 --support --essential",
    "find les-miserables --containing Myriel --containing Fantine --connected",
    "find team.csv --containing Bo --within Bo --within Ann",
    "find calls.csv --repeats max --weight minutes --decimal . --containing Di",
    "check team.csv Bo --kind powerful --dominating --support",
    "check calls.csv Ann Bo --weight minutes --direction in --support",
    "largest team.csv --need 2 --excluding 7 --support --plot picture.svg",
    "cascade team.csv Bo --rounds 2",
)
FILES = {
    "team.csv": "source,target\nAnn,Bo\nBo,Cy\nCy,Ann\nCy,7\n",
    "calls.csv": "from,to,minutes\nAnn,Bo,2.5\nBo,Ann,1\nBo,Cy,4\nCy,Ann,3\nCy,Di,1\nDi,Cy,9\n",
    "fees.csv": "name,fee\nAnn,3\nBo,2.5\nCy,1\n7,8\n",
    "team.gml": 'graph [\nnode [ id 0 nick "Annie" fee 2 ]\nnode [ id 1 nick "Bobo" fee 3 ]\n'
    "edge [ source 0 target 1 ]\n]\n",
}


def write_files():
    """Put the files that the commands read in the current folder."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    with zipfile.ZipFile("team.zip", "w") as archive:
        archive.write("team.csv")
        archive.write("calls.csv")
    if importlib.util.find_spec("openpyxl"):
        import openpyxl

        book = openpyxl.Workbook()
        sheet = book.create_sheet("edges")
        for row in FILES["team.csv"].split():
            sheet.append(row.split(","))
        book.save("team.xlsx")


def run_command(line):
    """The exit status and the JSON of a command, run after ``write_files``."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        status = main([*shlex.split(line), "--json"])
    return {"status": status, "json": json.loads(printed.getvalue() or "null")}


def examples():
    """One value of each public class, by the name of its pickle."""
    graph = nx.karate_club_graph()
    ensemble = na.theory.ensemble({5: 1, 6: 1}, size=1000, sweeps=20, seed=0)
    ensemble.error("rho_o")  # so that it is pickled with one landmark known and the others not
    result = na.solve(nx.les_miserables_graph(), containing="Javert", seed=0)
    fees = {v: 1 + v * 7 % 5 for v in graph}
    arcs = nx.gnm_random_graph(14, 50, seed=0, directed=True)
    for u, v, data in arcs.edges(data=True):
        data["weight"] = (1 + (3 * u + v) % 7) / 10
    nx.set_node_attributes(arcs, {v: 0.5 + v / 8 for v in arcs}, "fee")
    nx.set_node_attributes(arcs, {v: 0.25 + v % 3 / 8 for v in arcs}, "share")
    amounts = {"weight": "weight", "cost": fees}
    return {
        "Beliefs-weighted": na.belief_propagation(graph, beta=0.1, seed=0, **amounts),
        "PreparedGraph-weighted": na.prepare(graph, weight="weight"),
        "PreparedGraph-directed": na.prepare(arcs, direction="out"),
        "PreparedGraph-costs": na.prepare(graph, cost=fees),
        "PreparedGraph-real": na.prepare(arcs, weight="weight", direction="in", cost="fee"),
        "PreparedGraph-repeats": na.prepare(arcs, repeats="max"),
        "Result-connected": na.solve(graph, containing=[5, 26], connected=True, seed=0),
        "Result-dominating": na.solve(graph, kind="offensive", dominating=True, need=1, seed=0),
        "Regular-rule": na.theory.regular(6, k=1),
        "Result-costs": na.solve(arcs, weight="weight", direction="in", cost="fee", seed=0),
        "Trajectory-costs": na.anneal(graph, betas=[0, 1, 5], sweeps=10, seed=0, **amounts),
        "Beliefs": na.belief_propagation(nx.petersen_graph(), density=0.6, seed=0),
        "Clustering": na.theory.regular(12).clustering(0.2, size=5000, sweeps=60, seed=0),
        "Curve": ensemble.curve([0.2, 0.5]),
        "Ensemble": ensemble,
        "GraphFileError": na.GraphFileError("the first row is ambiguous", 1, header=(True, False)),
        "Improvement": result.history[-1],
        "PreparedGraph": na.prepare(nx.florentine_families_graph()),
        "PreparedGraph-numbered": na.prepare(graph),
        "Regular": na.theory.regular(6),
        "Result": result,
        "State": ensemble.at(density=0.3),
        "Trajectory": na.anneal(graph, betas=[0, 1, 5], sweeps=10, seed=0),
    }


def use(value):
    """What reading a value and computing with it gives, as plain data."""
    if isinstance(value, na.PreparedGraph):
        seen = {
            "nodes": list(value),
            "smallest": [na.solve(value, "exact", containing=v).cost for v in value],
            "lacks": use(na.deficits(value, value, k=3)),
            "dominating": na.solve(value, "exact", kind="offensive", dominating=True, need=1).cost,
        }
        with contextlib.suppress(ValueError):  # unless it has kept this attribute of the nodes
            seen["by attribute"] = na.solve(value, "exact", fraction="share").cost
        return seen
    if isinstance(value, na.GraphFileError):
        return {"cause": value.args[0], "line": value.line}
    if isinstance(value, na.theory.Ensemble):
        read = {name: getattr(value, name) for name in ("profile", "rho_o", "beta_o", "beta_x")}
        return use(read | {"at": value.at(density=0.45), "glass": value.spin_glass(0.4)})
    if dataclasses.is_dataclass(value):
        read = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        if isinstance(value, na.Result):
            read["optimal"] = value.optimal
        if isinstance(value, na.theory.Regular):
            read |= {"at": value.at(beta=0.5), "glass": value.spin_glass(0.2)}
        return use(read)
    if hasattr(value, "_asdict"):
        return value._asdict()
    if isinstance(value, dict):
        return {str(key): use(item) for key, item in value.items()}
    if isinstance(value, set):
        return sorted(value)
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [use(item) for item in value] if isinstance(value, tuple) else value

"""A second reading of an OpenStreetMap file, to hold a car's GeoJSON track against its signs.

It shares nothing with tourbound: it works on nodes and ways, and knows nothing of edges or states.
"""

import gzip
import json
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

Place = tuple[int, int]


@dataclass
class Way:
    places: list[Place]
    tags: dict[str, str]

    def direction(self) -> int:
        """1 or -1 for a one-way street along or against its nodes, and otherwise 0."""
        keys = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
        value = next((self.tags[key] for key in keys if key in self.tags), None)
        if value is None:
            is_round = self.tags.get("junction") in ("roundabout", "circular")
            return int(is_round or self.tags.get("highway") == "motorway")
        return {"no": 0, "false": 0, "0": 0, "alternating": 0, "-1": -1, "reverse": -1}.get(value, 1)


def place(lon: float, lat: float) -> Place:
    return round(lon * 1e7), round(lat * 1e7)


def tags_of(element: ElementTree.Element) -> dict[str, str]:
    return {tag.attrib["k"]: tag.attrib["v"] for tag in element.iter("tag")}


class Town:
    def __init__(self, path: Path) -> None:
        with gzip.open(path) as file:
            root = ElementTree.parse(file).getroot()
        self.nodes = {
            node.attrib["id"]: place(float(node.attrib["lon"]), float(node.attrib["lat"]))
            for node in root.iter("node")
        }
        self.ways: dict[str, Way] = {}
        self.open: dict[tuple[Place, Place], set[str]] = {}
        for element in root.iter("way"):
            references = [node.attrib["ref"] for node in element.iter("nd")]
            way = Way([self.nodes[node] for node in references if node in self.nodes], tags_of(element))
            self.ways[element.attrib["id"]] = way
            for first, second in pairwise(way.places):
                for sign, segment in ((1, (first, second)), (-1, (second, first))):
                    if way.direction() != -sign:
                        self.open.setdefault(segment, set()).add(element.attrib["id"])
        self.relations = list(root.iter("relation"))

    def signs(self, driven: set[str]) -> dict[tuple[str, Place], list[tuple[bool, str]]]:
        """For a way and a node: whether each restriction is mandatory, and its `to` way.

        A mandatory one counts only if its `to` way is driven at all, and may be entered at the node.
        """
        signs: dict[tuple[str, Place], list[tuple[bool, str]]] = {}
        for relation in self.relations:
            tags = tags_of(relation)
            value = tags.get("restriction:motorcar", tags.get("restriction", ""))
            members = {member.attrib["role"]: member.attrib for member in relation.iter("member")}
            if not value.startswith(("no_", "only_")) or "motorcar" in tags.get("except", ""):
                continue
            if not {"from", "via", "to"} <= members.keys() or members["to"]["ref"] not in driven:
                continue
            if members["via"]["type"] != "node":
                raise NotImplementedError("none of the towns has a restriction along a way")
            via = self.nodes.get(members["via"]["ref"])
            to = self.ways[members["to"]["ref"]]
            if via is not None and any(
                members["to"]["ref"] in self.open.get((via, p), ()) for p in to.places
            ):
                sign = (value.startswith("only_"), members["to"]["ref"])
                signs.setdefault((members["from"]["ref"], via), []).append(sign)
        return signs

    def faults(self, track: Path, is_cyclic: bool) -> tuple[int, int]:
        """The segments against the traffic, and the banned turns, in all routes of a GeoJSON file."""
        routes: dict[int, list[tuple[Place, Place]]] = {}
        for feature in json.loads(track.read_text())["features"]:
            places = [place(*position) for position in feature["geometry"]["coordinates"]]
            segments = (segment for segment in pairwise(places) if segment[0] != segment[1])
            routes.setdefault(feature["properties"]["route"], []).extend(segments)
        every = [segment for route in routes.values() for segment in route]
        wrong_ways = sum(segment not in self.open for segment in every)
        signs = self.signs({way for segment in every for way in self.open.get(segment, ())})
        banned = 0
        for route in routes.values():
            for before, after in pairwise(route + route[:1] if is_cyclic else route):
                for way in self.open.get(before, ()):
                    for is_mandatory, to in signs.get((way, before[1]), ()):
                        is_taken = to in self.open.get(after, ()) and (to != way or after[1] == before[0])
                        banned += is_taken != is_mandatory
        return wrong_ways, banned

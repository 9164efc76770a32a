"""TAPI 2.1.3, against its own modules and with what its clients really send."""
import json
import shutil

import lightpath_pb2 as pb
import pytest
from harness import SOURCE, Client, lightpath, lightpath_json, query, shared, write
from web import ANY_PORT, Web, validate

CONTEXT = "/restconf/data/tapi-common:context"
SERVICES = CONTEXT + "/tapi-connectivity:connectivity-context"
SPEC = "tapi-photonic-media:media-channel-connectivity-service-end-point-spec"


def points(web):
    return {
        each["name"][0]["value"]: each["uuid"]
        for each in web.get(CONTEXT).value["service-interface-point"]
    }


def service(web, uuid="s", spectrum=None, **fields):
    known = points(web)
    ends = [
        {
            "local-id": str(number),
            "service-interface-point": {"service-interface-point-uuid": known[node]},
        }
        for number, node in [(1, "Hamburg"), (2, "Hannover")]
    ]
    if spectrum:
        ends[0][SPEC] = {
            "mc-config": {
                "spectrum": dict(zip(["lower-frequency", "upper-frequency"], map(str, spectrum)))
            }
        }
    return {
        "tapi-connectivity:connectivity-service": [
            {
                "uuid": uuid,
                "end-point": ends,
                **{key.replace("_", "-"): value for key, value in fields.items()},
            }
        ]
    }


def capacity(value, unit):
    return {"total-size": {"value": value, "unit": unit}}


def sample(web, name):
    """A request from the reference files, with our service interface points in it."""
    body = json.loads(shared(f"tapi/{name}").read_text())
    for end, node in zip(
        body["tapi-connectivity:connectivity-service"][0]["end-point"], ["Hamburg", "Hannover"]
    ):
        end["service-interface-point"]["service-interface-point-uuid"] = points(web)[node]
    return body


def tapi_modules(web):
    """With our deviations, so that a reply may have nothing that those leave out."""
    folder = shared("yang/tapi")
    deviations = write("deviations.yang", web.get("/yang/lightpath-tapi-deviations.yang").text)
    return ["-p", folder, *sorted(folder.glob("tapi-*")), deviations]


def test_the_context_is_valid_in_both_encodings(web):
    modules = tapi_modules(web)
    validate(web.get(CONTEXT).text, "data", *modules)
    assert web.ask("POST", SERVICES, sample(web, "service-post-body.json")).status == 201
    lightpath("setup", "Norden", "Ulm", 12.5, "--name", "<ours>")
    lightpath("node", "down", "Norden")
    lightpath("node", "add", "alone")
    as_json, as_xml = (
        validate(web.get(CONTEXT, media=media).text, "data", *modules) for media in ["json", "xml"]
    )
    assert as_json == as_xml
    states = [each["operational-state"] for each in web.get(SERVICES).value["connectivity-service"]]
    assert states == ["ENABLED", "DISABLED"]


def test_a_fixed_spectrum_is_taken_and_shown_as_occupied(web):
    made = web.ask(
        "POST",
        SERVICES,
        service(web, spectrum=(191400000, 191450000), name=[{"value-name": "label", "value": "L"}]),
    )
    assert made.headers["Location"] == f"{web.url}{SERVICES}/connectivity-service=s"
    ours = lightpath_json("show", "s")
    assert (ours["center_thz"], ours["width_ghz"], ours["bidirectional"]) == (191.425, 50, True)
    assert web.get(SERVICES + "/connectivity-service=s/name=label/value").value == "L"
    (topology,) = web.get(CONTEXT + "/tapi-topology:topology-context/topology").value
    (link,) = [each for each in topology["link"] if each["name"][0]["value"] == ours["links"][0]]
    for end in link["node-edge-point"]:
        edge = f"{CONTEXT}/tapi-topology:topology-context/topology={end['topology-uuid']}"
        edge += f"/node={end['node-uuid']}/owned-node-edge-point={end['node-edge-point-uuid']}"
        pool = web.get(edge + "/media-channel-node-edge-point-spec/mc-pool").value
        ranges = {
            key: [(int(each["lower-frequency"]), int(each["upper-frequency"])) for each in value]
            for key, value in pool.items()
        }
        assert ranges["occupied-spectrum"] == [(191400000, 191462500)]  # with the guard
        assert ranges["available-spectrum"] == [(191300000, 191400000), (191462500, 196100000)]


@pytest.mark.parametrize(
    "value, unit, key, ours",
    [("400", "GBPS", "gbps", 400), ("1", "TBPS", "gbps", 1000), ("60", "GHz", "slots", 5)],
)
def test_capacity_is_a_rate_or_a_width(web, value, unit, key, ours):
    web.ask("POST", SERVICES, service(web, requested_capacity=capacity(value, unit)))
    assert lightpath_json("show", "s")[key] == ours


def test_a_spectrum_may_be_centred_on_any_multiple_of_6_25_ghz(web):
    assert web.ask("POST", SERVICES, service(web, spectrum=(193081250, 193118750))).status == 201
    ours = lightpath_json("show", "s")
    assert (ours["center_thz"], ours["width_ghz"]) == (193.1, 37.5)


def test_uuids_last_and_reach_every_lightpath(start):
    daemon = start(*ANY_PORT)
    lightpath("setup", "Ulm", "Essen", 100)
    before = Web(daemon).get(CONTEXT).value
    daemon.stop()
    web = Web(start(*ANY_PORT))
    assert web.get(CONTEXT).value == before
    uuid = before["tapi-connectivity:connectivity-context"]["connectivity-service"][0]["uuid"]
    assert [
        web.ask("DELETE", f"{SERVICES}/connectivity-service={uuid}").status for _ in range(2)
    ] == [204, 404]
    assert web.get(SERVICES).value == {}


def test_what_cannot_be_done_is_refused(web):
    assert web.ask("POST", SERVICES, service(web)).status == 201
    for fields, status, cause in [
        ({}, 409, "exists"),
        ({"uuid": "t", "spectrum": (191300001, 191350001)}, 400, "multiple of 12500"),
        (
            {
                "uuid": "t",
                "spectrum": (191300000, 191325000),
                "requested_capacity": capacity(50, "GHz"),
            },
            400,
            "do not fit",
        ),
        ({"uuid": "t", "requested_capacity": capacity("5", "GB")}, 400, "GBPS"),
        ({"uuid": "t", "requested_capacity": capacity("9000", "GHz")}, 409, ""),
        ({"uuid": "t", "exclude_node": ["x"]}, 400, "exclude-node"),
        ({"uuid": "t", "exclude_path": ["x"]}, 400, "exclude-path"),
        ({"uuid": "t", "layer_protocol_qualifier": "nonsense"}, 400, "must be a media channel"),
        ({"uuid": "t", "administrative_state": "LOCKED"}, 400, "UNLOCKED"),
        ({"uuid": "t", "diversity_policy": "NODE"}, 400, "SRLG LINK"),
        ({"uuid": "t", "reversion_mode": "REVERTIVE"}, 400, "NON-REVERTIVE"),
        (
            {"uuid": "t", "resilience_type": {"protection-type": "ONE_FOR_ONE_PROTECTION"}},
            400,
            "one of",
        ),
        ({"uuid": "t", "route_objective_function": "MIN_SUM"}, 400, "MIN_WORK_ROUTE_HOP"),
        ({"uuid": "t", "end_point": [{}, {}]}, 400, "no service-interface-point"),
    ]:
        answer = web.ask("POST", SERVICES, service(web, **fields))
        assert answer.status == status and cause in answer.error[2]
    assert Client().status().lightpaths == 1


def test_as_teraflow_does_it(start):
    web = Web(start(*ANY_PORT, "--tapi-client", "teraflow"))
    assert web.get(SERVICES, media=None).value == {"connectivity-service": []}
    body = sample(web, "teraflow-post-body.json")
    assert (
        web.ask("POST", SERVICES, body, "-H", "Content-Type: application/json", media=None).status
        == 201
    )
    terms = web.get(SERVICES).value["connectivity-service"][0]["connectivity-constraint"]
    assert terms == {
        "requested-capacity": capacity("50", "GHz"),
        "connectivity-direction": "UNIDIRECTIONAL",
    }
    assert web.ask("DELETE", SERVICES + "/connectivity-service=s").status == 204


def test_as_onos_does_it(start):
    web = Web(start(*ANY_PORT, "--tapi-client", "onos"))
    point = web.get(f"{CONTEXT}/service-interface-point={points(web)['Ulm']}").json
    assert point["supported-layer-protocol-qualifier"][0].endswith("NMC")
    body = service(web, service_layer="PHOTONIC_MEDIA", service_type="POINT_TO_POINT_CONNECTIVITY")
    assert web.ask("POST", SERVICES + "/", body).status == 201
    assert [
        end["local-id"] for end in web.get(SERVICES).value["connectivity-service"][0]["end-point"]
    ] == ["1", "2"]


def test_the_second_way_of_teraflow_is_read_back(web):
    body = sample(web, "teraflow-lsp-post-body.json")
    (written,) = body["tapi-connectivity:connectivity-service"]
    for each in [written, *written["end-point"]]:
        each["layer-protocol-qualifier"] = each["layer-protocol-qualifier"].replace("NMC", "MC")
    written["end-point"].reverse()
    written |= {"include-node": [], "schedule": {}, "administrative-state": "UNLOCKED"}
    assert web.ask("POST", SERVICES, body).status == 201
    assert lightpath_json("show", 1)["source"] == "Hamburg"
    (read,) = web.get(SERVICES + "?content=config").value["connectivity-service"]
    assert read["requested-capacity"] == written["requested-capacity"]
    for end in written["end-point"]:
        end["direction"] = end.pop("direction:")
    assert read["end-point"] == written["end-point"]

    written |= {"uuid": "other", "include-link": []}
    for end in written["end-point"]:
        end["direction"] = "UNIDIRECTIONAL"
    assert web.ask("POST", SERVICES, body).status == 201
    validate(web.get(CONTEXT).text, "data", *tapi_modules(web))


def test_onos_can_read_every_point_and_sees_only_its_own_services(start):
    web = Web(start(*ANY_PORT, "--tapi-client", "onos"))
    lightpath("setup", "Hamburg", "Bremen", 100, "--name", "s")
    lightpath("node", "add", "alone")
    for link in "Dortmund", "Bremen":  # which leaves a gap of 25 GHz
        lightpath("link", "reserve", "Norden", link, "--first-slot", 2, "--slots", 382)
    context = web.get(CONTEXT).value
    ports = [each["uuid"].split("-")[-1] for each in context["service-interface-point"]]
    assert ports == [str(100000000001 + i) for i in range(17)]
    for each in context["service-interface-point"]:
        pool = each["tapi-photonic-media:media-channel-service-interface-point-spec"]["mc-pool"]
        for spectrum in pool.get("available-spectrum") or pool["supportable-spectrum"]:
            assert int(spectrum["upper-frequency"]) - int(spectrum["lower-frequency"]) >= 50000
            assert list(spectrum["frequency-constraint"].values()) == ["DWDM", "G_50GHZ"]
    assert context["tapi-connectivity:connectivity-context"] == {} and "cep-list" not in str(
        context
    )

    assert web.ask("POST", SERVICES, service(web)).status == 409
    assert web.ask("POST", SERVICES, service(web, "own")).status == 201
    (own,) = web.get(SERVICES).value["connectivity-service"]
    hidden = own["connection"][0]["connection-uuid"][:-1] + "1"
    for uuid, status in [("s", 404), ("1", 404), (hidden, 404), ("own", 204)]:
        assert web.ask("DELETE", f"{SERVICES}/connectivity-service={uuid}").status == status
    assert [each.name for each in Client().lightpaths()] == ["s"]
    validate(web.get(CONTEXT).text, "data", *tapi_modules(web))


def parts(web, kind):
    (topology,) = web.get(CONTEXT + "/tapi-topology:topology-context/topology").value
    return {each["name"][0]["value"]: each["uuid"] for each in topology[kind]}


def test_connections_list_the_end_points_along_their_routes(web):
    made = Client().setup("Hamburg", "Koeln", protect=True).accepted.lightpath
    context = web.get(CONTEXT).value
    ends = {
        end["uuid"]: (node["name"][0]["value"], edge["name"][0]["value"], end)
        for node in context["tapi-topology:topology-context"]["topology"][0]["node"]
        for edge in node["owned-node-edge-point"]
        for end in edge.get("tapi-connectivity:cep-list", {}).get("connection-end-point", [])
    }
    (connection,) = context["tapi-connectivity:connectivity-context"]["connection"]
    seen = set()
    for route, channel in zip(connection["route"], [made.channel, made.backup], strict=True):
        uuids = [each["connection-end-point-uuid"] for each in route["connection-end-point"]]
        seen |= set(uuids)
        hops = zip(channel.route, channel.links, channel.route[1:])
        expected = [each for a, link, b in hops for each in [(a, link), (b, link)]]
        assert [ends[each][:2] for each in uuids] == [("Hamburg",) * 2, *expected, ("Koeln",) * 2]
        for uuid, direction in zip(uuids[1:-1], ["OUTPUT", "INPUT"] * 9):
            end = ends[uuid][2]
            spec = end["tapi-photonic-media:media-channel-connection-end-point-spec"]
            edges = [
                int(spec["media-channel"]["occupied-spectrum"][f"{e}-frequency"])
                for e in ["lower", "upper"]
            ]
            assert sum(edges) / 2e6 == pytest.approx(channel.center_thz)
            assert end["connection-port-direction"] == direction
    assert seen == ends.keys()
    validate(json.dumps({"tapi-common:context": context}), "data", *tapi_modules(web))


def test_constraints_and_resilience_become_ours_and_are_read_back(web):
    nodes, links = parts(web, "node"), parts(web, "link")
    lightpath("link", "add", "Ulm", "Essen", 900, "--srlg", "duct")
    web.ask("POST", SERVICES, service(web, "other"))
    terms = {
        "include-node": [nodes["Berlin"]],
        "exclude-node": [nodes["Ulm"]],
        "exclude-link": [links["Hamburg--Bremen"]],
        "diversity-exclusion": [{"connectivity-service-uuid": "other"}],
        "risk-diversity-characteristic": [
            {"risk-characteristic-name": "srlg", "risk-identifier-list": ["duct"]}
        ],
        "max-allowed-hops": {"value": "4"},
        "max-allowed-delay": {"value": "9"},
        "max-allowed-cost": {"value": "1500"},
        "diversity-policy": "SRLG",
        "route-objective-function": "MIN_WORK_ROUTE_HOP",
        "restore-priority": "2",
        "resilience-type": {"protection-type": "NO_PROTECTON"},
        "requested-capacity": capacity("100000", "MBPS"),
        "service-level": "gold",
    }
    assert web.ask("POST", SERVICES, service(web, **terms)).status == 201
    ours = Client().call(get={"name": "s"}).lightpath
    assert ours.constraints == pb.Constraints(
        via=["Berlin"],
        avoid_nodes=["Ulm"],
        avoid_links=["Hamburg--Bremen"],
        avoid_risk_groups=["duct"],
        disjoint_from={"id": 1},
        max_hops=4,
        max_latency_ms=9,
        max_km=1500,
    )
    assert (ours.priority, ours.no_restore, ours.gbps, ours.origin) == (-2, True, 100, "tapi")
    assert "hops" in ours.algorithm and list(ours.channel.route) == [
        "Hamburg",
        "Berlin",
        "Hannover",
    ]
    assert terms.items() <= web.get(SERVICES + "/connectivity-service=s").value[0].items()

    protected = {"protection-type": "ONE_PLUS_ONE_PROTECTION"}
    route = [
        links["Hannover--Bremen" if "Hannover--Bremen" in links else "Bremen--Hannover"],
        links["Hamburg--Bremen"],
    ]
    assert (
        web.ask(
            "POST", SERVICES, service(web, "p", resilience_type=protected, include_link=route)
        ).status
        == 201
    )
    ours = lightpath_json("show", "p")
    assert ours["route"] == ["Hamburg", "Bremen", "Hannover"] and ours["backup"]
    assert (
        "whole route"
        in web.ask("POST", SERVICES, service(web, "q", include_link=route[1:])).error[2]
    )

    modules = tapi_modules(web)
    validate(web.get(CONTEXT, media="xml").text, "data", *modules)
    validate(web.get(CONTEXT + "?content=config").text, "getconfig", *modules)
    state = validate(web.get(CONTEXT + "?content=nonconfig").text, "get", *modules)
    assert "requested-capacity" not in str(state) and "cep-list" in str(state)


@pytest.mark.parametrize("maker", ["tapi", "api"])
def test_a_service_is_edited_in_place_and_keeps_what_tapi_cannot_say(web, maker):
    client = Client()
    if maker == "tapi":
        web.ask("POST", SERVICES, service(web))
    else:
        client.setup("Hamburg", "Hannover", 12.345)
    constraints = {"max_latency_ms": 4.5, "core": 0}
    client.call(
        edit={"lightpath": {"id": 1}, "note": "mine", "priority": 3, "constraints": constraints}
    )
    uuid = web.get(SERVICES).value["connectivity-service"][0]["uuid"]
    path = f"{SERVICES}/connectivity-service={uuid}"
    for media in "json", "xml":
        read = web.get(path + "?content=config", media=media).text
        assert web.ask("PUT", path, read, media=media).status == 204
    assert client.status().sequence == 2

    def patch(**fields):
        return web.ask("PATCH", path, {"connectivity-service": [fields]}).status

    label = {"value-name": "label", "value": "<&>"}
    assert patch(name=[label], **{"requested-capacity": capacity("75", "GHz")}) == 204
    protected = {"protection-type": "ONE_PLUS_ONE_PROTECTION_WITH_DYNAMIC_RESTORATION"}
    assert web.ask("PUT", path + "/resilience-type", {"resilience-type": protected}).status == 201
    assert patch(**{"requested-capacity": capacity("9000", "GHz")}) == 409
    (ours,) = client.lightpaths()
    assert (ours.id, ours.channel.slots, ours.note, ours.priority) == (1, 6, "mine", 3)
    assert ours.HasField("backup") and ours.constraints == pb.Constraints(slots=6, **constraints)
    assert label in web.get(path + "/name").value
    assert patch(
        **{"connectivity-direction": "UNIDIRECTIONAL" if ours.bidirectional else "BIDIRECTIONAL"}
    ) == (204 if maker == "tapi" else 409)
    client.call(resize={"lightpath": {"id": client.lightpaths()[0].id}, "gbps": 20})
    assert web.get(path + "/requested-capacity").value == capacity("20", "GBPS")


@pytest.mark.parametrize("media", ["json", "xml"])
def test_every_operation_of_tapi_gives_a_valid_output(web, media):
    modules, tried = tapi_modules(web), set()

    def call(name, **given):
        tried.add(name)
        module, _, short = name.partition(":")
        body = {f"{module}:input": {key.replace("_", "-"): value for key, value in given.items()}}
        accept = [
            "-H",
            f"Accept: application/yang-data+{media}",
            "-H",
            "Content-Type: application/json",
        ]
        answer = web.ask("POST", f"/restconf/operations/{name}", body, *accept, media=None)
        if answer.status != 200:
            return answer.status
        context = write("context.json", web.get(CONTEXT).text)
        text = answer.text.replace(":output", f":{short}", 1).replace("output ", f"{short} ", 1)
        (output,) = validate(
            text.replace("</output", f"</{short}"), "reply", "-O", context, *modules
        )[name].values()
        return output

    ends = service(web)["tapi-connectivity:connectivity-service"][0]["end-point"]
    made = call(
        "tapi-connectivity:create-connectivity-service",
        end_point=ends,
        state="UNLOCKED",
        connectivity_constraint={"requested-capacity": capacity("200", "GBPS")},
    )
    named = {"service_id_or_name": made["uuid"]}
    assert call("tapi-connectivity:get-connectivity-service-details", **named) == made
    assert call("tapi-connectivity:get-connectivity-service-list") == [made]
    detour = {"exclude-link": [parts(web, "link")["Hannover--Hamburg"]]}
    updated = call(
        "tapi-connectivity:update-connectivity-service", **named, topology_constraint=detour
    )
    assert (
        updated["requested-capacity"] == capacity("200", "GBPS")
        and len(lightpath_json("show", 1)["links"]) == 2
    )

    connection = call(
        "tapi-connectivity:get-connection-details",
        connection_id_or_name=made["connection"][0]["connection-uuid"],
    )
    end = connection["route"][0]["connection-end-point"][1]
    at = {"topology_id_or_name": end["topology-uuid"], "node_id_or_name": end["node-uuid"]}
    found = call(
        "tapi-connectivity:get-connection-end-point-details",
        **at,
        nep_id_or_name=end["node-edge-point-uuid"],
        cep_id_or_name=end["connection-end-point-uuid"],
    )
    assert found["uuid"] == end["connection-end-point-uuid"]
    edge = call("tapi-topology:get-node-edge-point-details", **at, ep_id_or_name="Hamburg--Bremen")
    assert edge["uuid"] in str(call("tapi-topology:get-node-details", node_id_or_name="Hamburg"))
    assert edge["uuid"] in str(
        call("tapi-topology:get-link-details", link_id_or_name="Hamburg--Bremen")
    )
    assert call("tapi-topology:get-topology-list") == [call("tapi-topology:get-topology-details")]
    assert call("tapi-common:get-service-interface-point-details", sip_id_or_name="Ulm") in call(
        "tapi-common:get-service-interface-point-list"
    )
    assert call("tapi-topology:get-node-details", node_id_or_name="Atlantis") == 404

    (path,) = call(
        "tapi-path-computation:compute-p-2-p-path", sep=ends, topology_constraint=detour
    )["path"]
    (path,) = web.get(f"{CONTEXT}/path-computation-context/path={path['path-uuid']}").value
    names = {uuid: name for name, uuid in parts(web, "link").items()}
    at = "Hamburg"
    for each in path["link"]:
        (at,) = set(names[each["link-uuid"]].split("--")) - {at}
    assert at == "Hannover" and len(path["link"]) > 1
    assert [call("tapi-connectivity:delete-connectivity-service", **named) for _ in range(2)] == [
        204,
        404,
    ]
    assert tried == {each for each in web.get("/restconf/operations").value if "tapi" in each}


def test_notifications_name_the_objects_of_tapi(web):
    web.ask("POST", SERVICES, service(web))
    lightpath("setup", "Ulm", "Essen", 100)
    expected = [each["uuid"] for each in web.get(SERVICES).value["connectivity-service"]]
    lightpath("link", "down", "Norden", "Bremen")
    for key in "s", 2:
        lightpath("teardown", key)
    events = web.replay("tapi-notification", "start-time=2000-01-01T00:00:00Z")
    notifications = [each["tapi-notification:notification"] for each in events.values()]
    (link,) = [
        uuid for name, uuid in parts(web, "link").items() if "Norden" in name and "Bremen" in name
    ]
    assert [
        (each["notification-type"], each["target-object-identifier"]) for each in notifications
    ] == [
        *(("OBJECT_CREATION", uuid) for uuid in expected),
        ("ATTRIBUTE_VALUE_CHANGE", link),
        *(("OBJECT_DELETION", uuid) for uuid in expected),
    ]
    for each in notifications:
        validate(json.dumps({"tapi-notification:notification": each}), "notif", *tapi_modules(web))


def test_a_service_of_0_1_0_keeps_its_uuid_and_its_labels(start):
    shutil.copy(SOURCE / "tests/compat/0.1.0/state.db", ".")
    note = '{"tapi":{"ends":["in","out"],"names":{"label":"old"},"ghz":0}}'
    query(f"UPDATE lightpath SET note = '{note}' WHERE name = 'plain'")
    web = Web(start(*ANY_PORT, "--tapi-client", "onos"))
    lightpath("edit", "plain", "--note", "no longer TAPI's")
    (read,) = web.get(SERVICES).value["connectivity-service"]
    assert (read["uuid"], read["name"]) == ("plain", [{"value-name": "label", "value": "old"}])
    assert [each["local-id"] for each in read["end-point"]] == ["in", "out"]


def test_putting_back_a_whole_read_does_not_fix_the_frequencies(web):
    web.ask("POST", SERVICES, service(web))
    path = SERVICES + "/connectivity-service=s"
    assert web.ask("PUT", path, web.get(path).json).status == 204
    assert lightpath_json("show", "s")["constraints"] == {"slots": 4}


def test_a_width_that_another_interface_has_changed_can_be_written_again(web):
    wanted = service(web, requested_capacity=capacity("100", "GHz"))
    path = SERVICES + "/connectivity-service=s"
    web.ask("POST", SERVICES, wanted)
    lightpath("edit", "s", "--slots", 10)
    assert web.get(path + "/requested-capacity/total-size/unit").value == "GBPS"
    assert web.ask("PUT", path, wanted).status == 204
    assert lightpath_json("show", "s")["slots"] == 8


def test_a_service_can_be_edited_after_a_link_of_its_route_has_gone(web):
    links = parts(web, "link")
    route = [links["Hamburg--Bremen"], links["Hannover--Bremen"]]
    assert web.ask("POST", SERVICES, service(web, include_link=route)).status == 201
    lightpath("link", "down", "Hamburg--Bremen")
    lightpath("link", "remove", "Hamburg--Bremen")
    patch = {"connectivity-service": {"restore-priority": "3"}}
    assert web.ask("PATCH", SERVICES + "/connectivity-service=s", patch).status == 204
    assert lightpath_json("show", "s")["priority"] == -3

"""TAPI 2.1.3, against its own modules and with what its clients really send."""
import json

import pytest
from harness import Client, lightpath, lightpath_json, shared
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


def test_the_context_is_valid_in_both_encodings(web):
    folder = shared("yang/tapi")
    modules = [
        "-p",
        folder,
        *[
            next(folder.glob(f"tapi-{name}@*"))
            for name in ["common", "topology", "connectivity", "photonic-media"]
        ],
    ]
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

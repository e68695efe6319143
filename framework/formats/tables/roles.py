"""What the columns of a table of stops may mean, and the headings that say so."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Content = Literal["label", "mark", "number", "time", "window"]


class Role(NamedTuple):
    """The ways to head a column, from the surest to the least sure.

    Attributes:
        content: What its cells hold. A column found by a pattern must hold that.
        spellings: Whole headings, without case, accents, spaces or punctuation.
        patterns: Words among others. "a|b c" needs the word c, and a or b, in any order.
        vague_spellings: Whole headings that may well mean something else.
        vague_patterns: The same for words among others.
    """

    content: Content
    spellings: str = ""
    patterns: tuple[str, ...] = ()
    vague_spellings: str = ""
    vague_patterns: tuple[str, ...] = ()


Roles = Mapping[str, Role]


def words_in(text: str) -> set[str]:
    return set(text.split())


_OPENS = "from|start|starts|begin|begins|open|opens|early|after|von|ab"
_CLOSES = "to|end|ends|until|till|close|closes|late|before|by|bis"
_WINDOW = "window|windows|tw|timewindow|slot|timeslot|hours|availability|zeitfenster"
_WHEN = f"{_WINDOW}|time|hour|available|avail|deliver|delivery|arrive|arrival|visit|service|open"
_SPAN = "duration|min|mins|minutes|sec|secs|seconds|h|hrs|hours"
_WORK = "service|servicing|svc|dwell|unload|unloading|handling|processing|stay"
_AMOUNT = "quantity|qty|weight|load|volume|units|pallets|boxes|cases|parcels|packages|kg"
_COLLECT = "pickup|pickups|pick|backhaul|collect|collection|return|returns"
_AXIS = "coord|coords|coordinate|coordinates|pos|position|location|loc|utm|point"
_END = "from|to|start|end|pickup|delivery|dropoff|origin|destination|dest"
_STOP = "stop|customer|client|cust|location|site|store|shop|node|order|delivery|job|place"

# Where a heading fits several patterns, the earlier role wins.
STOP_ROLES: Roles = {
    "id": Role(
        "label",
        "id stopid customerid custid clientid nodeid locationid custno customerno",
        vague_spellings="no nr number index node",
        vague_patterns=(f"id|no|nr|number|code {_STOP}",),
    ),
    "name": Role(
        "label",
        "name stopname customername clientname locationname sitename nom nombre naam",
        vague_spellings="customer client stop location site place label store shop city address "
        "kunde",
        vague_patterns=(f"name {_STOP}|company|city",),
    ),
    "x": Role(
        "number", "x xcoord xcoordinate coordx xpos posx easting", (f"x {_AXIS}|{_END}", "easting")
    ),
    "y": Role(
        "number",
        "y ycoord ycoordinate coordy ypos posy northing",
        (f"y {_AXIS}|{_END}", "northing"),
    ),
    "lat": Role("number", "lat latitude latitud breitengrad", ("lat|latitude",)),
    "lon": Role(
        "number",
        "lon lng long longitude longitud langengrad",
        ("lon|lng|longitude", f"long {_STOP}|{_AXIS}|gps|geo"),
    ),
    "ready": Role(
        "time",
        "ready readytime earliest earliesttime earliestarrival twstart twearly twopen twfrom "
        "windowstart windowopen timewindowstart timewindowfrom timefrom opentime openingtime opens",
        ("ready|earliest|opening|opens", f"{_OPENS} {_WHEN}", "not before"),
        "open opening from start starttime early",
    ),
    "due": Role(
        "time",
        "due duetime duedate latest latesttime latestarrival deadline twend twlate twclose twto "
        "windowend windowclose timewindowend timewindowto timeto closetime closingtime "
        "closes",
        ("due|latest|deadline|closing|closes", f"{_CLOSES} {_WHEN}", "not after"),
        "close closing to until end endtime late",
    ),
    "window": Role("window", "window timewindow tw deliverywindow", (_WINDOW,)),
    "service": Role(
        "time",
        "service servicetime servicetimes serviceduration dwelltime unloadingtime",
        (
            f"{_WORK}|load|loading time|times|{_SPAN}",
            f"stop|visit|job|task {_SPAN}",
            "time at|on|per stop|site",
        ),
        "duration stoptime dwell",
    ),
    "pickup": Role(
        "number",
        "pickup pickups backhaul pickupquantity pickupamount pickupdemand",
        (f"{_COLLECT} demand|amount|{_AMOUNT}",),
        "collection collect returns",
    ),
    "demand": Role(
        "number",
        "demand demands demande demanda bedarf linehaul deliveryquantity deliveryamount",
        ("demand|demands",),
        "delivery deliveries quantity qty load amount weight volume units pallets menge",
        (_AMOUNT,),
    ),
    # These are vague so that a plugin that reads such a column keeps it.
    "skills": Role(
        "label",
        vague_spellings="skills skill requiredskills requiredskill skillsrequired needs requires",
    ),
    "prize": Role("number", vague_spellings="prize prizes skipcost droppenalty penaltyifunserved"),
    "pair": Role("label", vague_spellings="pair pairid pairno shipmentpair"),
    # Not "group": that is mostly a kind of customer, and all but one of each would be left out.
    "group": Role("label", vague_spellings="oneof alternatives alternativegroup exclusivegroup"),
    "depot": Role("mark", "depot isdepot"),
    "kind": Role("mark", vague_spellings="type kind role stoptype nodetype locationtype"),
    # Mostly found by its cells, which say "pickup" or "delivery".
    "action": Role("mark"),
}

_DEPOT = "depot|warehouse|hub|dc|plant|facility|site"
DEPOT_ROLES: Roles = {
    **{role: STOP_ROLES[role] for role in ("x", "y", "lat", "lon", "ready", "due", "window")},
    "id": Role("label", "id depotid warehouseid hubid locationid", (f"id|no|code {_DEPOT}",), "no"),
    "name": Role(
        "label", "name depotname", (f"name {_DEPOT}",), f"{_DEPOT.replace('|', ' ')} location"
    ),
    "service": STOP_ROLES["service"],
}

# These may have a column for each dimension of the loads.
LOAD_ROLES = ("demand", "pickup", "capacity")

# With one of these words, a heading is about something else than a pattern suggests.
_ELSEWHERE = (
    "actual planned estimated eta created updated last previous date day days travel drive driving "
    "distance depot vehicle truck van driver route shift break lunch cost price fee value penalty "
    "payment invoice balance level type class limit max maximum capacity unit item phone zip "
    "postal post"
)
OTHER_TOPICS: Mapping[Content, set[str]] = {
    "label": set(_ELSEWHERE.split()),
    "number": set(f"{_ELSEWHERE} id code time".split()),
    "time": set(f"{_ELSEWHERE} id code amount quantity qty".split()),
    "window": set(f"{_ELSEWHERE} id code".split()),
}
# An ignored column with one of these may well restrict the plan.
RULE_WORDS = frozenset(
    f"{_WINDOW}|{_WORK}|{_AMOUNT}|{_SPAN}|time|times|ready|due|earliest|latest|deadline|open|opens|"
    "opening|close|closes|closing|available|until|demand|demands|pickup|pickups|capacity|limit|max|"
    "skill|skills|priority|prize|penalty|release|vehicle|shift|gewicht|m3|group|pair|vehicles|trucks".split(
        "|"
    )
)

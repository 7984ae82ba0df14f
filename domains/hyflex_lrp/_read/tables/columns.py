"""The columns of each table: their usual headings, and what each measures.

A column of numbers states its dimension here. The `Converter` then converts or refuses whatever
unit or period its heading or its cells give.
"""

import re

from hyflex_lrp._read.tables.headings import Names, Role
from hyflex_lrp._read.tables.units import (
    ANGLE,
    CO2,
    COUNT,
    FUEL,
    HOURS,
    LENGTH,
    LOAD,
    METRES,
    MINUTES,
    MONEY,
    PLANE,
    TONNES,
    VOLUME,
    Dimension,
)

_A_ROUTE = ("route", "day")
_A_STOP = ("stop",)
_A_DEPOT = ("depot",)
_COSTS = "cost costs rate price kosten"
_WINDOW = "window timewindow deliverywindow openinghours zeitfenster öffnungszeiten"
_READY = (
    "readytime earliest earliesttime earliestarrival twstart twearly windowstart"
    " timewindowstart opens opensat opentime openingtime"
)
_DUE = (
    "duetime duedate latest latesttime latestarrival deadline twend twlate windowend"
    " timewindowend closes closesat closetime closingtime"
)


def _numbered(spellings: str, number: int) -> str:
    """Return the headings of a window with its number, like `tw_start_2` and `tw2_start`."""
    words = spellings.split()
    inside = [re.sub(r"^(tw|(?:time)?window)\B", rf"\g<1>{number}", word) for word in words]
    return " ".join([*(f"{word}{number}" for word in words), *sorted({*inside} - {*words})])


PLACE = {
    "lat": Role("lat latitude | breite breitengrad | latitud latitudine", Dimension(ANGLE)),
    "lon": Role(
        "lon lng long longitude | länge längengrad | longitud longitudine", Dimension(ANGLE)
    ),
    "x": Role("x | xcoord xcoordinate easting | este rechtswert", Dimension(PLANE)),
    "y": Role("y | ycoord ycoordinate northing | norte hochwert", Dimension(PLANE)),
}
# Columns that hold two values in a cell.
_PAIRS = {
    "lat_lon": Role("latlon latlng latlong latitudelongitude"),
    "lon_lat": Role("lonlat lnglat longlat longitudelatitude"),
    "coordinates": Role("coordinates coords gps koordinaten geometry wkt"),
    "window": Role(f"{_WINDOW} | {_numbered(_WINDOW, 1)}"),
}
WINDOWS = {
    "ready": Role(f"ready | {_READY} | ready1 {_numbered(_READY, 1)}", Dimension(MINUTES)),
    "due": Role(f"due | {_DUE} | due1 {_numbered(_DUE, 1)}", Dimension(MINUTES)),
}
_DEMAND = (
    "demand | quantity qty load menge bedarf weight amount {} volume"
    " | demanda demande domanda vraag gewicht"
)
CUSTOMERS = {
    "id": Role(
        "id | customerid custid clientid customerno customernumber | code key no nr number"
        " | customer client kunde | name customername | cliente klant"
    ),
    "demand": Role(_DEMAND.format(""), Dimension(LOAD, each=_A_STOP, periodic=True)),
    "volume": Role("volume", Dimension(VOLUME, each=_A_STOP, periodic=True)),
    "vehicles": Role("vehicles | allowedvehicles vehicletypes"),
    "served_by": Role("servedby servedbydepot"),
    **PLACE,
    **_PAIRS,
    **WINDOWS,
    "service": Role(
        "servicetime serviceduration | service | stoptime unloadingtime",
        Dimension(MINUTES, each=_A_STOP),
    ),
    "pickup": Role(
        "pickup | pickups pickupquantity pickupqty pickupamount pickupdemand pickupload abholmenge"
        " | pickupweight | backhaul returnquantity returnqty abholung rückladung | empties leergut"
        " | recogida ramassage enlèvement ritiro ophalen",
        Dimension(LOAD, each=_A_STOP, periodic=True),
    ),
    "release": Role(
        "release | releasetime releasedat goodsready goodsreadyat | freigabezeit bereitstellung"
        " bereitstellungszeit liberación miseàdisposition rilascio vrijgave",
        Dimension(MINUTES),
    ),
    "window_2": Role(f"{_numbered(_WINDOW, 2)} secondwindow secondtimewindow"),
    "ready_2": Role(f"ready2 | {_numbered(_READY, 2)} secondwindowstart", Dimension(MINUTES)),
    "due_2": Role(f"due2 | {_numbered(_DUE, 2)} secondwindowend", Dimension(MINUTES)),
    "outsource_cost": Role(
        "outsourcecost | outsourcingcost outsourceprice carriercost carrierprice subcontractcost"
        " subcontractorcost couriercost | speditionskosten speditionspreis fremdvergabekosten"
        " | costetransportista coûttransporteur costocorriere kostenvervoerder",
        Dimension(MONEY, each=_A_STOP, periodic=True),
    ),
    "outsource_co2": Role(
        "outsourceco2 | outsourcingco2 carrierco2 carrieremissions speditionsco2",
        Dimension(CO2, each=_A_STOP, periodic=True),
    ),
}
# With a fleet, a volume beside another amount is the vehicles' second measure.
FLEET_CUSTOMERS = CUSTOMERS | {
    "demand": CUSTOMERS["demand"]._replace(spellings=_DEMAND.format("|"))
}
# The day of the delivery counts before that on which it was ordered or billed.
DATE = Role(
    "deliverydate deliveryday lieferdatum liefertag fechadeentrega fechaentrega datedelivraison"
    " datelivraison datadiconsegna dataconsegna leverdatum leveringsdatum afleverdatum delivdate"
    " | date datum fecha data | actualdeliverydate deliveredon delivered routedate tourdatum"
    " | planneddeliverydate requesteddeliverydate reqdelivdate liefertermin lfdat"
    " | confirmeddeliverydate promiseddeliverydate promiseddate"
    " | shipdate shippingdate shipmentdate shippeddate dispatchdate versanddatum fechadeenvío"
    " datedexpédition dataspedizione verzenddatum | duedate requesteddate requireddate"
    " | day tag día jour giorno dag"
    " | orderdate auftragsdatum bestelldatum fechadepedido fechapedido datedecommande datecommande"
    " dataordine orderdatum besteldatum | invoicedate documentdate postingdate belegdatum"
    " rechnungsdatum timestamp datetime"
)
# An export's quantity counts pieces of any article, so beside a weight the user is asked. Its
# amount is mostly money.
_ORDERED = (
    "demand | quantity qty load menge bedarf cantidad quantité quantità aantal hoeveelheid"
    " deliveredquantity deliveredqty quantitydelivered qtydelivered deliveryquantity deliveryqty"
    " shippedquantity shippedqty quantityshipped qtyshipped liefermenge orderquantity orderqty"
    " orderedquantity orderedqty quantityordered qtyordered orderlinesquantity bestellmenge"
    " auftragsmenge weight grossweight totalweight gewicht bruttogewicht gesamtgewicht peso poids"
    " {} volume | demanda demande domanda vraag | netweight nettogewicht pallets paletten | amount"
)
ORDERS = {
    "date": DATE,
    # Where the goods go counts before who pays, and a number before a name.
    "customer": Role(
        "shipto shiptoid shiptocode shiptono shiptonumber shiptoparty warenempfänger"
        " | customerid custid clientid customerno custno customernumber customercode clientcode"
        " kundennummer kundennr kdnr idcliente códigocliente codicecliente codeclient numéroclient"
        " klantnummer klantnr selltocustomerno customeraccount cardcode"
        " | customer client kunde cliente klant | store storeid shop filiale"
        " account accountno debitor kunnr soldto soldtoparty auftraggeber | customername | id"
    ),
    "demand": Role(_ORDERED.format(""), Dimension(LOAD, each=_A_STOP)),
    "volume": Role("volume | volumen", Dimension(VOLUME, each=_A_STOP)),
    "pickup": CUSTOMERS["pickup"]._replace(dimension=Dimension(LOAD, each=_A_STOP)),
    "window": _PAIRS["window"],
    "ready": WINDOWS["ready"],
    "due": WINDOWS["due"]._replace(spellings=WINDOWS["due"].spellings.replace(" duedate ", " ")),
    **{name: CUSTOMERS[name] for name in ("service", "release")},
}
FLEET_ORDERS = ORDERS | {"demand": ORDERS["demand"]._replace(spellings=_ORDERED.format("|"))}
DEPOTS = {
    "id": Role(
        "id | depotid warehouseid siteid facilityid depotno | code key no nr number"
        " | depot warehouse site facility lager | name depotname | almacén entrepôt dépôt"
    ),
    "capacity": Role(
        "capacity | depotcapacity cap maxcapacity throughput kapazität"
        " | capacidad capacité capacità capaciteit",
        Dimension(LOAD, each=_A_DEPOT, periodic=True),
    ),
    "opening_cost": Role(
        "openingcost openingcosts | fixedcost fixedcosts setupcost opencost fixkosten"
        " | cost costs | rent lease miete kosten coste costo coût",
        Dimension(MONEY, each=_A_DEPOT, periodic=True),
    ),
    "status": Role("status | depotstatus"),
    "opening_co2": Role("openingco2", Dimension(CO2, each=_A_DEPOT, periodic=True)),
    "handling_cost": Role("handlingcost", Dimension(MONEY, LOAD), f"{_COSTS} variablecost"),
    "handling_co2": Role("handlingco2", Dimension(CO2, LOAD)),
    **PLACE,
    **_PAIRS,
    **WINDOWS,
}
# This is read only where there are sources.
SUPPLIED_DEPOTS = DEPOTS | {"source": Role("source | sourceid suppliedby | plant factory werk")}
SOURCES = {
    "id": Role(
        "id | sourceid plantid | code key no nr number | source plant factory werk | name"
        " | planta usine stabilimento fabriek"
    ),
    "cost": Role(
        "cost haulcost linehaulcost | transportcost freightcost freightrate frachtkosten"
        " transportkosten | costs rate kosten coste costo coût",
        Dimension(MONEY, LOAD),
    ),
    "co2": Role("co2 haulco2 linehaulco2 | co2e emissions emissionen", Dimension(CO2, LOAD)),
    **PLACE,
    **_PAIRS,
}
OF_ONE_VEHICLE = "vehicleno truckid plate licenceplate licenseplate registration kennzeichen"
VEHICLES = {
    "id": Role(f"id | vehicleid typeid | vehicletype | vehicle type | name | {OF_ONE_VEHICLE}"),
    "class": Role("class vehicleclass"),
    "count": Role("count | available number quantity | anzahl", Dimension(COUNT, each=("day",))),
    "depot": Role("depot | depotid home homedepot"),
    "capacity": Role("capacity | vehiclecapacity payload", Dimension(LOAD, each=_A_ROUTE)),
    "volume": Role("volume | maxvolume", Dimension(VOLUME, each=_A_ROUTE)),
    "vehicle_cost": Role(
        "vehiclecost | fixedcost", Dimension(MONEY, each=_A_ROUTE, periodic=True), _COSTS
    ),
    "lease_cost": Role(
        "leasecost | lease leasing leasingcost leasingrate",
        Dimension(MONEY, each=_A_ROUTE, periodic=True),
    ),
    "distance_cost": Role("distancecost", Dimension(MONEY, LENGTH), f"{_COSTS} variablecost"),
    "hour_cost": Role("hourcost", Dimension(MONEY, HOURS), f"{_COSTS} wage drivercost timecost"),
    "fuel_empty": Role("fuelempty", Dimension(FUEL, LENGTH)),
    "fuel_full": Role("fuelfull", Dimension(FUEL, LENGTH)),
    "fuel_price": Role("fuelprice", Dimension(MONEY, FUEL)),
    "co2_per_unit": Role("co2perunit | co2perlitre", Dimension(CO2, FUEL), "co2"),
    "max_distance": Role("maxdistance | range", Dimension(LENGTH, each=_A_ROUTE)),
    "max_duration": Role("maxduration", Dimension(MINUTES, each=_A_ROUTE)),
    "max_stops": Role("maxstops", Dimension(COUNT, each=_A_ROUTE)),
    "shift": Role(
        "shift | shifthours shifttime workinghours window timewindow schicht arbeitszeit"
        " | turno horario horaires orario werktijd"
    ),
    "ready": Role(
        "ready | shiftstart shiftbegin shiftfrom schichtbeginn arbeitsbeginn | readytime starttime"
        " availablefrom earliest earlieststart earliestdeparture twstart twearly windowstart"
        " | inicioturno débutservice inizioturno begintijd",
        Dimension(MINUTES),
    ),
    "due": Role(
        "due | shiftend shiftto shiftuntil schichtende arbeitsende | duetime endtime availableto"
        " availableuntil latest latestend latestreturn twend twlate windowend"
        " | finturno finservice fineturno eindtijd",
        Dimension(MINUTES),
    ),
    "speed": Role(
        "speed | averagespeed avgspeed meanspeed geschwindigkeit durchschnittsgeschwindigkeit"
        " | velocidad vitesse velocità snelheid",
        Dimension(LENGTH, HOURS),
    ),
    "trips": Role(
        "trips | maxtrips tripsperday maxtripsperday numberoftrips maxtouren tourenprotag"
        " | touren fahrten viajes rotations viaggi ritten",
        Dimension(COUNT, each=_A_ROUTE),
    ),
    "reload": Role(
        "reload | reloadtime reloadduration reloadingtime nachladezeit"
        " | reloading turnaround turnaroundtime nachladen",
        Dimension(MINUTES, each=("route",)),
    ),
    "returns": Role(
        "returns | returntodepot returnstodepot roundtrip rückkehr"
        " | return rückfahrt regreso retour ritorno terugkeer"
    ),
    "break_after": Role(
        "breakafter | restafter drivingbeforebreak maxcontinuousdriving pausenach"
        " | descansotras pauseaprès pausadopo pauzena",
        Dimension(MINUTES),
    ),
    "break": Role(
        "break | breakduration breaklength breaktime pausendauer | pause descanso pausa pauze",
        Dimension(MINUTES),
    ),
}
# These are read only where the roads differ by vehicle.
ROAD_VEHICLES = VEHICLES | {
    "profile": Role("profile | routingprofile roadprofile profil"),
    "weight": Role(
        "weight | grossweight ladenweight totalweight gvw gesamtgewicht",
        Dimension(TONNES, each=_A_ROUTE),
    ),
    "height": Role("height | vehicleheight höhe", Dimension(METRES, each=_A_ROUTE)),
    "width": Role("width | vehiclewidth breite", Dimension(METRES, each=_A_ROUTE)),
    "length": Role("length | vehiclelength länge", Dimension(METRES, each=_A_ROUTE)),
}
DAY_COLUMNS = {
    "customers": (
        *("pickup", "release", "window_2", "ready_2", "due_2"),
        *("outsource_cost", "outsource_co2"),
    ),
    "vehicles": (
        *("shift", "ready", "due", "speed", "trips", "reload", "returns"),
        *("break_after", "break"),
    ),
}
ROUTES = {
    "route": Role("route | routeid tour | trip | vehicle truck"),
    "trip": Role("trip | tripno | tripnumber | tripid"),
    "carrier": Role("carrier | outsourced"),
    "depot": Role("depot | depotid warehouse"),
    "customer": Role("customer | customerid client | id"),
    "vehicle": Role("vehicletype type | vehicle truck"),
    "stop": Role("stop | sequence seq position order"),
}
# With orders, a plan has dates; or it lists only depots and their vehicles.
OF_A_HISTORY = {
    "date": DATE,
    "count": Role("count | vehicles number anzahl"),
    "open": Role("open | inthisplan status"),
}
ENDS = {
    "from": Role("from fromid | origin originid source start von"),
    "to": Role("to toid | destination destinationid dest target end nach"),
}
DISTANCES = ENDS | {
    "distance": Role(
        "distance | dist km kilometres kilometers length roaddistance entfernung"
        " | mi miles metres meters",
        Dimension(LENGTH, each=_A_ROUTE),
    )
}
DURATIONS = ENDS | {
    "duration": Role(
        "duration | time traveltime drivetime drivingtime fahrzeit dauer"
        " | min mins minute minutes minuten m h hr hrs hour hours std stunden s sec secs second"
        " seconds sekunden",
        Dimension(MINUTES, each=_A_ROUTE),
    )
}
TABLES: dict[str, Names] = {
    "customers": CUSTOMERS,
    "depots": SUPPLIED_DEPOTS,
    "sources": SOURCES,
    "vehicles": ROAD_VEHICLES,
    "orders": ORDERS,
    "routes": ROUTES | OF_A_HISTORY,
    "distances": DISTANCES,
    "durations": DURATIONS,
}

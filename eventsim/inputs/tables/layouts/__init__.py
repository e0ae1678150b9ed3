"""What is peculiar to each kind of table, by the name that its `layout` gives."""

from eventsim.inputs.tables.layouts.catastrophe import EventLayout, PeriodLayout
from eventsim.inputs.tables.layouts.claims_to_fit import FittedListingLayout
from eventsim.inputs.tables.layouts.layout import BandLayout, Layout, PremiumLayout, SampleLayout
from eventsim.inputs.tables.layouts.listings import ListingLayout
from eventsim.inputs.tables.layouts.locations import LocationLayout
from eventsim.inputs.tables.layouts.oed import ContractLayout, ScopeLayout
from eventsim.inputs.tables.layouts.triangles import TriangleLayout

LAYOUTS: dict[str, Layout] = {
    "plain": Layout(),
    "sample": SampleLayout(),
    "bands": BandLayout(),
    "premiums": PremiumLayout(),
    "listing": ListingLayout(),
    "listing to fit": FittedListingLayout(),
    "events": EventLayout(),
    "periods": PeriodLayout(),
    "locations": LocationLayout(),
    "contracts": ContractLayout(),
    "scopes": ScopeLayout(),
    "triangle": TriangleLayout(),
}

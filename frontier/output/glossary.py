"""What the words on screen and in the report mean."""

GLOSSARY = {
    "Setback": "The least distance that every new site keeps from all that it protects. Often called D.",
    "Rule": "A layer and what sites must do about it: stay away, near, inside or outside.",
    "Allowed land": "Where a site keeps the setback and every rule, and on roads is within reach of one.",
    "Pocket": "One piece of allowed land. A site may well lie in one that is too small to see.",
    "Held by": "The rule and the feature that keep a site from a better place.",
    "Cost": "Travel at its price, plus any onward haul, facilities and land. With no prices, travel itself.",
    "Frontier": "The least cost found at each setback. A dotted step is a leap, with no plan in between.",
    "Convex hull": "The outline that a rubber band round the communities makes: the default boundary.",
    "Service area": "The land from which one facility is the shortest trip.",
    "Load": "The weight that a facility serves.",
    "Gate": "Where the access track of a site leaves the road.",
    "Barrier": "What no access track may cross, such as a building, a river or a railway.",
    "Shortlist": "The candidates: points or parcels that sites are chosen among.",
    "Search area": "The land where a site adds little to the best plan's cost, with the others free to move.",
    "Undecided": "Land that is neither shown to be in the search area nor proved to be outside it.",
    "Backup": "The best plan if one site falls through.",
    "Onward haul": "Taking each facility's load on to a plant or a tip.",
    "Proved gap": "No plan that keeps the same rules can save more than this.",
    "Proved limit": "No plan within the budget can keep a larger setback than this.",
}

"""What the words on screen and in the report mean."""

GLOSSARY = {
    "Setback": "The least distance that every new site keeps from every protected point. Often called D.",
    "Protected point": "A place that the setback applies to. Unless you say otherwise, every community.",
    "Cost": "The sum of weight times distance to the nearest facility, at your prices if you set any.",
    "Frontier": "The least cost found at each setback. A dotted step is a leap, with no plan in between.",
    "Allowed land": "Inside the boundary, outside excluded areas, and beyond the setback.",
    "Convex hull": "The outline that a rubber band round the communities makes: the default boundary.",
    "Tiny allowed pocket": "Allowed land too small to see at this scale. A site may well lie in one.",
    "Holds a site back": "A protected point at exactly the setback, which keeps a site from a better place.",
    "Service area": "The land that is nearer to one facility than to any other.",
    "Load": "The weight of all the communities that a facility serves.",
    "Proved gap": "No plan anywhere on the allowed land can save more than this.",
    "Proved limit": "No plan within the budget can keep a larger setback than this.",
}

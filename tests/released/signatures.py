import inspect

NEEDED = inspect.Parameter.empty


def check_signature(function, positional, keywords):
    """These arguments may go by position, in order, and these by keyword. Any other is optional."""
    parameters = inspect.signature(function).parameters
    first = list(parameters.values())[: len(positional)]
    assert [(each.name, each.default) for each in first] == list(positional.items())
    assert all(each.kind is each.POSITIONAL_OR_KEYWORD for each in first)
    assert {key: parameters[key].default for key in keywords} == keywords
    added = [each for key, each in parameters.items() if key not in positional | keywords]
    assert all(each.default is not NEEDED for each in added)

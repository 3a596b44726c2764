import inspect

import pytest

import berthwise
from berthwise.api.logs import ReadingOptions
from berthwise.api.studies import StudyOptions
from berthwise.cli.log_options import ReadingFlags
from berthwise.cli.study_options import StudyFlags


@pytest.mark.parametrize("name", ["compare", "run", "stress"])
def test_shared_options_are_ordinary_keyword_parameters(name):
    function = getattr(berthwise, name)
    _, *keywords = inspect.signature(function).parameters.values()
    assert {parameter.kind for parameter in keywords} == {inspect.Parameter.KEYWORD_ONLY}
    defaults = {parameter.name: parameter.default for parameter in keywords}
    assert defaults["seed"] is None and defaults["hindsight"] is False
    with pytest.raises(TypeError, match=rf"{name}\(\) got an unexpected keyword argument 'sead'"):
        function(sead=1)


def test_the_commands_offer_what_the_functions_take():
    assert set(ReadingFlags.__annotations__) == set(ReadingOptions.__annotations__)
    assert set(StudyFlags.__annotations__) ^ set(StudyOptions.__annotations__) == {"json", "log", "progress"}

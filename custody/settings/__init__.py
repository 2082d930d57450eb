"""Settings, all from the environment. `docs/operations.md` lists the variables."""

from custody.settings.api import *
from custody.settings.base import *
from custody.settings.jobs import *
from custody.settings.logs import *
from custody.settings.security import *
from custody.settings.uploads import *

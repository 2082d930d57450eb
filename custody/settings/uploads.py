"""How much one request may carry. The figures stand with the other limits, in `custody.formats.limits`."""

from custody.formats import limits as _limits

LARGEST_FILE = _limits.LARGEST_FILE
DATA_UPLOAD_MAX_MEMORY_SIZE = _limits.LARGEST_FORM
DATA_UPLOAD_MAX_NUMBER_FIELDS = _limits.MOST_FIELDS
DATA_UPLOAD_MAX_NUMBER_FILES = _limits.MOST_FILES

#: The bytes of all the files of one request, and the steps that may take more.
LARGEST_UPLOAD = _limits.MOST_FILES * _limits.LARGEST_FILE
LARGER_UPLOADS = {"funds.send_register": _limits.LARGEST_REGISTER}

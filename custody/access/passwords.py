from django.contrib.auth.password_validation import MinimumLengthValidator

from custody.core.messages import msg


class LongEnough(MinimumLengthValidator):
    """Django's own refusal has no Chinese."""

    def get_error_message(self) -> str:
        return str(msg("This password is too short. It needs at least {count} characters.", count=self.min_length))

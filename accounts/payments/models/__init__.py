from accounts.payments.models.authority import Authorisation, Coverage, Payee, Signatory
from accounts.payments.models.instructions import Instruction, Progress
from accounts.payments.models.settlement import DepositRecord, Shortfall

__all__ = ["Authorisation", "Coverage", "DepositRecord", "Instruction", "Payee", "Progress", "Shortfall", "Signatory"]

"""Disposal reaches a file that no document has, on the same conditions: time, no hold, and its approval."""

import django.db.models.deletion
from django.db import migrations, models

from custody.runtime.guards import append_only

FUNCTION = """
CREATE OR REPLACE FUNCTION archive_check_erasure() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    disposed boolean := (
        SELECT bool_and(document.disposal_id IS NOT NULL)
        FROM archive_version version JOIN archive_document document ON document.id = version.document_id
        WHERE version.stored_id = NEW.id);
BEGIN
    PERFORM archive_require(coalesce(disposed, NEW.stored_at + interval '15 years' < now()), 'the file must still be kept');
    IF disposed IS NULL THEN
        PERFORM archive_require(NOT EXISTS (
            SELECT FROM archive_legalhold hold JOIN registry_mandate mandate ON mandate.id = hold.mandate_id
            WHERE mandate.organisation_id = NEW.organisation_id AND hold.document_id IS NULL AND hold.release_id IS NULL
        ), 'the file is under a legal hold');
        PERFORM archive_require(EXISTS (
            SELECT FROM archive_disposal disposal JOIN access_approval approval ON approval.id = disposal.approval_id
            WHERE disposal.id = NEW.disposal_id AND approval.scope = 'organisation:' || NEW.organisation_id
                AND approval.decision = 'approved' AND approval.action = 'archives.dispose_unfiled'
                AND approval.payload #> '{data,uploads}' @> to_jsonb(NEW.id)
        ), 'a disposal needs its approval');
    END IF;
    RETURN NEW;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [("archive", "0002_guards")]

    operations = [
        migrations.AlterField(
            "disposal",
            "mandate",
            models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="disposals", to="registry.mandate"
            ),
        ),
        migrations.AddField(
            "disposal",
            "certificate_file",
            models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="archive.storedfile"
            ),
        ),
        migrations.RunSQL([f"DROP TRIGGER {name} ON archive_disposal" for name in ("keep_rows", "keep_table")]),
        *append_only("archive_disposal", ["certificate_id", "certificate_file_id"]),
        migrations.RunSQL(FUNCTION),
    ]

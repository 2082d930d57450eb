from django.db import migrations, models

from custody.runtime.guards import trigger


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0003_anchors_and_rotation"),
        ("holders", "0002_guards"),
    ]

    operations = [
        migrations.CreateModel(
            name="RegisterKey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("purpose", models.CharField(max_length=80, unique=True)),
                ("wrapped_key", models.BinaryField()),
                ("master_id", models.CharField(max_length=16)),
            ],
        ),
        trigger(
            "holders_registerkey",
            "keep_rows",
            "BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse_all_but_rewrapping()",
        ),
        trigger("holders_registerkey", "keep_table", "BEFORE TRUNCATE ON {table} EXECUTE FUNCTION refuse_change()"),
    ]

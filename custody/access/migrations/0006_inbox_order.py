from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("access", "0005_password_link")]

    operations = [migrations.AddIndex("approval", models.Index(fields=["decided_at", "id"], name="inbox_order"))]

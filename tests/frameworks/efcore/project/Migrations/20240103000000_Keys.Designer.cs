using Microsoft.EntityFrameworkCore.Migrations;

namespace Shop.Migrations;

[DbContext(typeof(ShopContext))]
[Migration("20240103000000_Keys")]
partial class Keys
{
    protected override void BuildTargetModel(ModelBuilder modelBuilder)
    {
        modelBuilder.HasAnnotation("ProductVersion", "10.0.0");
        modelBuilder.Entity("User", user =>
        {
            user.Property<int>("Id");
            user.Property<string>("Name").IsRequired();
            user.Property<string>("Nick");
            user.ToTable("Users");
        });
    }
}

namespace Shop;

public static class Names
{
    public const string Schema = "shop";
}

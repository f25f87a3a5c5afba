namespace MigrationCheck.Corpus.Postgres;

/// <summary>A database of our own, dropped when disposed.</summary>
internal sealed class Database(Server server, string name, string searchPath, Session session) : IDisposable
{
    public const string DefaultSearchPath = "\"$user\",public";

    public Session Session { get; } = session;

    public Database Copy()
    {
        // PostgreSQL copies only a database that nobody is connected to.
        Session.Disconnect();
        return server.CreateDatabase(searchPath, template: name);
    }

    public void Dispose()
    {
        Session.Dispose();
        server.DropDatabase(name);
    }
}

using System.Text;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Reads CSV as Liquibase does: a quote is escaped by doubling it or by a backslash.</summary>
internal sealed class Csv(string text, char separator, char quote)
{
    private int _position;

    public List<List<string>> ReadRows()
    {
        var rows = new List<List<string>>();
        while (_position < text.Length)
        {
            rows.Add(ReadRow());
        }

        return rows;
    }

    private List<string> ReadRow()
    {
        List<string> cells = [ReadCell()];
        while (_position < text.Length && text[_position] == separator)
        {
            _position++;
            cells.Add(ReadCell());
        }

        // This steps over the line break.
        _position++;
        return cells;
    }

    private string ReadCell()
    {
        var cell = new StringBuilder();
        var isQuoted = false;
        for (; _position < text.Length; _position++)
        {
            var current = text[_position];
            var next = _position + 1 < text.Length ? text[_position + 1] : '\n';
            var escapesNext =
                current == '\\' ? next == quote || next == '\\' : isQuoted && current == quote && next == quote;
            if (escapesNext)
            {
                cell.Append(next);
                _position++;
            }
            else if (current == quote)
            {
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && (current == separator || current == '\n'))
            {
                break;
            }
            else if (current is not ('\r' or '\\'))
            {
                cell.Append(current);
            }
        }

        return cell.ToString();
    }
}

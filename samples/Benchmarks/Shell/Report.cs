using System.Diagnostics;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace Benchmarks;

/// <summary>Results as JSON lines or as a table on standard output, and progress on standard error.</summary>
internal sealed class Report(TextWriter output, TextWriter error, bool isJson)
{
    private readonly List<string[]> rows = [];
    private readonly Stopwatch sinceProgress = Stopwatch.StartNew();
    private readonly bool isLive = error == Console.Error && !Console.IsErrorRedirected;
    private string[] headings = [];
    private int progressWidth;

    /// <summary>Adds a result whose table has the same columns as its JSON.</summary>
    public void Add(JsonObject result) =>
        Add(
            result,
            [.. result.Select(entry => entry.Key)],
            [
                .. result.Select(entry =>
                    entry.Value is JsonValue value && value.TryGetValue(out double number)
                        ? $"{number:G7}"
                        : $"{entry.Value}"
                ),
            ]
        );

    /// <summary>Adds a result with rows of its own in the table.</summary>
    public void Add(JsonObject result, string[] columns, params string[][] cells)
    {
        if (isJson)
        {
            ClearProgress();
            output.WriteLine(result.ToJsonString());
            return;
        }

        if (!columns.SequenceEqual(headings))
            Finish();
        headings = columns;
        rows.AddRange(cells);
    }

    /// <summary>Rewrites one line on a terminal, and adds a line now and then in a log.</summary>
    public void Progress(string text)
    {
        if (sinceProgress.Elapsed.TotalSeconds < (isLive ? 0.1 : 10))
            return;
        sinceProgress.Restart();
        error.Write(isLive ? $"\r{text.PadRight(progressWidth)}" : text + Environment.NewLine);
        progressWidth = isLive ? text.Length : 0;
    }

    /// <summary>Says something that is not a result.</summary>
    public void Remark(string text)
    {
        Finish();
        (isJson ? error : output).WriteLine(text);
    }

    public void Finish()
    {
        ClearProgress();
        if (rows.Count > 0)
            WriteTable();
        rows.Clear();
    }

    private void WriteTable()
    {
        var table = new Table()
            .Border(TableBorder.Markdown)
            .AddColumns([.. headings.Select(heading => new TableColumn(Markup.Escape(heading)).NoWrap())]);
        rows.ForEach(row => table.AddRow(Array.ConvertAll(row, Markup.Escape)));
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No });
        console.Profile.Width = 200;
        console.Write(table);
    }

    private void ClearProgress()
    {
        if (progressWidth > 0)
            error.Write($"\r{new string(' ', progressWidth)}\r");
        progressWidth = 0;
    }
}

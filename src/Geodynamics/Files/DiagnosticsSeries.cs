using System.Globalization;
using System.Text;

namespace Geodynamics;

/// <summary>
/// A CSV file with a row of diagnostics for each state, the same in every culture. If it exists, it is continued: a
/// state that does not come after the last row replaces the rows from its time or its step on, as a resumed run needs.
/// It is safe to share between threads.
/// </summary>
/// <param name="path">The file. Missing folders are made.</param>
public sealed class DiagnosticsSeries(string path)
{
    // A spreadsheet runs a cell that starts with one of these as a formula, even in quotes, unless an apostrophe comes
    // first.
    private const string FormulaStarts = "=+-@\t";

    private readonly Lock gate = new();
    private string? header;
    private Stamp last;

    /// <summary>
    /// Whether each row ends with the state's <see cref="ConvectionState.Report"/>. It is off by default.
    /// </summary>
    public bool IncludesReport { get; init; }

    /// <summary>Whether each row has the <see cref="ConvectionState.Mass"/> of each composition. It is off by default.</summary>
    public bool IncludesMasses { get; init; }

    /// <summary>
    /// Appends a row. The Nusselt numbers are left empty where there are none. Of several processes, only the first
    /// writes.
    /// </summary>
    /// <exception cref="InvalidDataException">The file exists, and has other columns.</exception>
    public void Add(ConvectionState state)
    {
        if (!state.IsWriter)
            return;
        var columns = Columns(state);
        var cells = columns
            .Concat(IncludesMasses ? MassColumns(state) : [])
            .Select(Text)
            .Concat(IncludesReport ? ReportColumns(state) : [])
            .ToList();
        var names = string.Join(',', cells.Select(cell => cell.Name));
        var row = string.Join(',', cells.Select(cell => cell.Text));
        var stamp = new Stamp(columns[0].Value!.Value, state.Step);
        lock (gate)
        {
            if (header != names || !last.IsBefore(stamp) || !File.Exists(path))
                Rewind(names, stamp);

            // If the row is cut short, the next call mends the file.
            header = null;
            File.AppendAllText(path, row + '\n');
            header = names;
            last = stamp;
        }
    }

    private static (string Name, double? Value)[] Columns(ConvectionState state)
    {
        var hasNusselt = state.HasTemperatureDrop;
        var units = state.Model.OutputUnits;
        return
        [
            In(units.Time, "time", state.Time),
            ("step", state.Step),
            ("Nu_top", hasNusselt ? state.Nusselt : null),
            ("Nu_bottom", hasNusselt ? state.NusseltAtBottom : null),
            In(units.Velocity, "u_rms", state.RootMeanSquareVelocity),
            ("T_mean", state.MeanTemperature),
            ("W", state.Work),
            ("overshoot", state.Overshoot),
            .. state.History.Present.Compositions.Own.Select(composition =>
                (AsText($"{composition.Name}_volume"), (double?)state.Integrate(state[composition]))
            ),
            .. state.Model.Fields.Select(field => (AsText($"{field.Name}_content"), (double?)state.Content(field))),
            .. state.Model.Scalars.Select(scalar => (AsText(scalar.Name), (double?)state[scalar])),
        ];
    }

    private static IEnumerable<(string Name, double? Value)> MassColumns(ConvectionState state) =>
        state.History.Present.Compositions.Own.Select(composition =>
            (AsText($"{composition.Name}_mass"), (double?)state.Mass(composition))
        );

    private static (string Name, string? Text)[] ReportColumns(ConvectionState state) =>
        [
            Text(In(state.Model.OutputUnits.Time, "step_length", state.Report?.Length)),
            ("step_limit", state.Report?.Limit.ToString()),
            Text(("step_order", state.Report?.Order)),
            Text(("step_error", state.Report?.Error)),
            ("step_error_source", state.Report?.ErrorSource is { Length: > 0 } source ? AsText(source) : null),
            Text(("rejections", state.Report?.Rejections)),
            Text(("iterations", state.Report?.Iterations)),
            Text(("factorisations", state.Report?.Factorisations)),
        ];

    private static (string Name, string? Text) Text((string Name, double? Value) column) =>
        (column.Name, column.Value?.ToString(CultureInfo.InvariantCulture));

    private static (string Name, double? Value) In(PhysicalUnit? unit, string name, double? value) =>
        unit is null ? (name, value) : (AsText($"{name} ({unit})"), value is { } number ? number / unit : null);

    private static string AsText(string name)
    {
        var oneLine = name.ReplaceLineEndings(" ");
        var isFormula = FormulaStarts.Contains(oneLine.TrimStart(' ')[0], StringComparison.Ordinal);
        return $"\"{(isFormula ? "'" : "")}{oneLine.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    /// <summary>A header with or without the apostrophes that keep its names text.</summary>
    private static string Plain(string names) => names.Replace(",\"'", ",\"", StringComparison.Ordinal);

    private void Rewind(string names, Stamp next)
    {
        var lines = File.Exists(path) ? File.ReadAllText(path).ReplaceLineEndings("\n").Split('\n') : [""];
        if (lines is not [""] && Plain(lines[0]) != Plain(names))
            throw new InvalidDataException(
                $"'{path}' exists, but does not have the columns {names}. Choose another file."
            );

        // What follows the last line break is a row that a kill cut short.
        var rows = lines
            .Skip(1)
            .SkipLast(1)
            .Where(line => line.Length > 0)
            .Select(line => (Line: line, Stamp: Parse(line)));
        var kept = rows.TakeWhile(row => row.Stamp.Time < next.Time).ToList();

        // A resumed run with longer steps reaches each step later than the abandoned one did. Where the count of steps
        // rises towards the past, an earlier run has ended, whose rows stay.
        var laterStep = long.MaxValue;
        while (kept is [.., var row] && row.Stamp.Step >= next.Step && row.Stamp.Step < laterStep)
        {
            laterStep = row.Stamp.Step;
            kept.RemoveAt(kept.Count - 1);
        }

        var text = string.Join('\n', kept.Select(row => row.Line).Prepend(names)) + '\n';
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    private Stamp Parse(string line) =>
        line.Split(',') is [var timeText, var stepText, ..]
        && double.TryParse(timeText, CultureInfo.InvariantCulture, out var time)
        && long.TryParse(stepText, CultureInfo.InvariantCulture, out var step)
            ? new Stamp(time, step)
            : throw new InvalidDataException(
                $"'{path}' has a row that does not start with a time and a step: {line}. Mend it, "
                    + "or choose another file."
            );

    private readonly record struct Stamp(double Time, long Step)
    {
        public bool IsBefore(Stamp other) => Time < other.Time && Step < other.Step;
    }
}

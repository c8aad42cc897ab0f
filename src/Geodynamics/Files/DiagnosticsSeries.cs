using System.Globalization;

namespace Geodynamics;

/// <summary>
/// A CSV file with a row of diagnostics for each state, the same in every culture. If it exists, it is continued: the first
/// state that is added replaces the rows of that time and later, as a resumed run needs.
/// </summary>
/// <param name="path">The file. Missing folders are made.</param>
public sealed class DiagnosticsSeries(string path)
{
    private string? header;

    /// <summary>Appends a row. The Nusselt numbers are left empty where there are none. Of several processes, only the first writes.</summary>
    /// <exception cref="InvalidDataException">The file exists, and has other columns.</exception>
    public void Add(ConvectionState state)
    {
        if (!state.IsWriter)
            return;
        var hasNusselt = state.HasTemperatureDrop;
        (string Name, double? Value)[] columns =
        [
            ("time", state.Time),
            ("step", state.Step),
            ("Nu_top", hasNusselt ? state.Nusselt : null),
            ("Nu_bottom", hasNusselt ? state.NusseltAtBottom : null),
            ("u_rms", state.RootMeanSquareVelocity),
            ("T_mean", state.MeanTemperature),
            ("W", state.Work),
            ("overshoot", state.Overshoot),
            .. state.Material.Compositions.Select(composition =>
                ($"\"{composition.Name.Replace("\"", "\"\"", StringComparison.Ordinal)}_volume\"", (double?)state[composition].Integrate())),
        ];
        var names = string.Join(',', columns.Select(column => column.Name));
        if (header != names)
            Begin(names, state.Time);
        File.AppendAllText(path, string.Join(',', columns.Select(column => column.Value?.ToString(CultureInfo.InvariantCulture))) + '\n');
    }

    private void Begin(string names, double time)
    {
        // What follows the last line break is a row that a kill cut short.
        var lines = File.Exists(path) ? File.ReadAllText(path).ReplaceLineEndings("\n").Split('\n') : [""];
        if (lines is not [""] && lines[0] != names)
            throw new InvalidDataException($"'{path}' exists, but does not have the columns {names}. Choose another file.");
        var kept = lines.Skip(1)
            .SkipLast(1)
            .TakeWhile(line => double.TryParse(line.Split(',')[0], CultureInfo.InvariantCulture, out var earlier) && earlier < time);
        AtomicFile.Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', kept.Prepend(names)) + '\n')));
        header = names;
    }
}

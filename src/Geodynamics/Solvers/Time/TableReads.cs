namespace Geodynamics;

/// <summary>
/// Finds the lookup tables that a user's functions read, and their arguments. A function is code, so this is the only
/// way to learn that it follows a table in time.
/// </summary>
internal static class TableReads
{
    // A table that is read at more arguments than this at one time is a profile in space, whose knots are no events.
    private const int MostArguments = 16;

    [ThreadStatic]
    private static Dictionary<double[], List<double>>? listener;

    /// <summary>Notes a read of a table, which its knots stand for, if this thread is listening.</summary>
    public static void Note(double[] knots, double argument)
    {
        if (listener is not { } reads)
            return;
        if (!reads.TryGetValue(knots, out var arguments))
            reads[knots] = arguments = [];
        if (arguments.Count <= MostArguments && !arguments.Contains(argument))
            arguments.Add(argument);
    }

    /// <summary>The different arguments of each table that some work reads, in the order of their first reads.</summary>
    public static Dictionary<double[], List<double>> During(Action work)
    {
        using var alone = Parallelism.Limit(1);
        var outer = listener;
        try
        {
            var reads = listener = [];
            work();
            return reads;
        }
        finally
        {
            listener = outer;
        }
    }

    /// <summary>Whether two moments read other tables, or an argument of one reaches a knot between them.</summary>
    public static bool Differ(Dictionary<double[], List<double>> before, Dictionary<double[], List<double>> after) =>
        before.Count != after.Count
        || after.Any(read => !before.TryGetValue(read.Key, out var first) || Reaches(read.Key, first, read.Value));

    private static bool Reaches(double[] knots, List<double> before, List<double> after) =>
        Math.Max(before.Count, after.Count) <= MostArguments
        && (before.Count != after.Count || before.Zip(after).Any(pair => Reaches(knots, pair.First, pair.Second)));

    private static bool Reaches(double[] knots, double first, double last) =>
        Array.Exists(knots, knot => (knot > first && knot <= last) || (knot < first && knot >= last));
}

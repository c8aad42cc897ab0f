namespace Geodynamics;

/// <summary>
/// Finds the lookup tables that a user's functions read, and their arguments. A function is code, so this is the only
/// way to learn that it follows a table in time.
/// </summary>
internal static class TableReads
{
    [ThreadStatic]
    private static Dictionary<double[], double>? listener;

    /// <summary>Notes a read of a table, which its knots stand for, if this thread is listening.</summary>
    public static void Note(double[] knots, double argument)
    {
        if (listener is { } reads && !reads.TryAdd(knots, argument) && reads[knots] != argument)
            reads[knots] = double.NaN;
    }

    /// <summary>The argument of each table that some work reads. It is NaN for one that was read at several.</summary>
    public static Dictionary<double[], double> During(Action work)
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

    /// <summary>Whether two moments read other tables, or the argument of one reaches a knot between them.</summary>
    public static bool Differ(Dictionary<double[], double> before, Dictionary<double[], double> after)
    {
        return before.Count != after.Count
            || after.Any(read => !before.TryGetValue(read.Key, out var first) || Reaches(read.Key, first, read.Value));

        static bool Reaches(double[] knots, double first, double last) =>
            Array.Exists(knots, knot => (knot > first && knot <= last) || (knot < first && knot >= last));
    }
}

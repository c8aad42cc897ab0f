namespace FemCore;

/// <summary>The measure of convergence of every iteration.</summary>
internal static class FieldChange
{
    /// <summary>The largest change at a dof, relative to the new field's largest magnitude or to a floor.</summary>
    public static double Relative(Field before, Field after, double floor)
    {
        var old = before.Values;
        var values = after.Values;
        var change = 0.0;
        var size = floor;
        for (var dof = 0; dof < values.Length; dof++)
        {
            change = double.MaxNative(change, Math.Abs(values[dof] - old[dof]));
            size = double.MaxNative(size, Math.Abs(values[dof]));
        }
        return change == 0 ? 0 : change / Math.Max(size, change / 2);
    }
}

namespace Geodynamics;

/// <summary>A law for a scalar property, which checks what it gives.</summary>
/// <param name="name">Its name in messages.</param>
/// <param name="law">Is called from several threads.</param>
/// <param name="isPositive">Whether zero and less are wrong.</param>
internal sealed class MaterialProperty(string name, Func<MaterialState, double> law, bool isPositive = false)
{
    public string Name => name;

    public static MaterialProperty? Of(string name, Func<MaterialState, double>? law, bool isPositive = false) =>
        law is null ? null : new MaterialProperty(name, law, isPositive);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(MaterialState state)
    {
        var value = PointValues.RequireFinite(name, law(state), state.Point);
        return isPositive && value <= 0 ? Refuse(value, state.Point) : value;
    }

    /// <inheritdoc cref="CellFill"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(MaterialTable table, MeshPoint point, Span<double> values)
    {
        var state = new MaterialState(table, point);
        for (var index = 0; index < values.Length; index++)
        {
            point.Index = index;
            values[index] = At(state);
        }
    }

    private double Refuse(double value, MeshPoint point) =>
        throw new InvalidPropertyException(name, value, point.Position);
}

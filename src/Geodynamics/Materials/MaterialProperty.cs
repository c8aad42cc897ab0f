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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(MaterialState state)
    {
        var value = PointValues.RequireFinite(name, law(state), state.Point);
        return isPositive && value <= 0 ? throw new InvalidPropertyException(name, value, state.Position) : value;
    }
}

namespace Plotting;

/// <summary>One line of a <see cref="LinePicture"/>. Immutable.</summary>
/// <param name="name">Its name in the legend.</param>
/// <param name="points">Its points, in order.</param>
public sealed class Curve(string name, IEnumerable<(double X, double Y)> points)
{
    /// <summary>
    /// On logarithmic axes, the r of a dashed line y ∝ xʳ to draw beside it. By default there is none.
    /// </summary>
    public double? ReferenceSlope { get; init; }

    /// <summary>Whether the line is dashed, and has no markers. It is solid by default.</summary>
    public bool IsDashed { get; init; }

    internal string Name => name;

    internal (double X, double Y)[] Points { get; } = [.. points];
}

namespace Geodynamics;

/// <summary>
/// The coefficients at one point of capacity · DT/Dt + reaction · T − div(k ∇T) = source, where
/// DT/Dt = storage · T − past + u·∇T.
/// </summary>
internal struct HeatCoefficients
{
    public double Capacity { get; set; }

    public double Storage { get; set; }

    public double Past { get; set; }

    public Vector2D Velocity { get; set; }

    public double Reaction { get; set; }

    public double Conductivity { get; set; }

    public double Source { get; set; }

    /// <summary>DT/Dt.</summary>
    public readonly double Warming(double temperature, Vector2D gradient) =>
        Storage * temperature - Past + Velocity.Dot(gradient);

    /// <summary>The heat that is left for conduction to carry away.</summary>
    public readonly double Excess(double temperature, Vector2D gradient) =>
        Source - Reaction * temperature - Capacity * Warming(temperature, gradient);

    /// <summary>
    /// The sum is no return value, since a processor stalls on copying what the terms have just written.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sum(HeatTerm[] terms, MeshPoint point, out HeatCoefficients sum)
    {
        sum = default;
        foreach (var term in terms)
            term.AddTo(ref sum, point);
    }
}

/// <summary>
/// One term of the heat equation. It adds to the coefficients and not to the form itself, so that the stabilisation and
/// the consistent flux see every term without knowing any.
/// </summary>
internal abstract class HeatTerm
{
    /// <summary>Whether it may make heat or take it, and not only move it.</summary>
    public virtual bool IsSource => false;

    /// <summary>Is called at each quadrature point, from several threads.</summary>
    public abstract void AddTo(ref HeatCoefficients coefficients, MeshPoint point);
}

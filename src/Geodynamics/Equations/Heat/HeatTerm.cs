namespace Geodynamics;

/// <summary>The coefficients at one point of storage · T + u·∇T − div(k ∇T) = source.</summary>
internal struct HeatCoefficients
{
    public double Storage { get; set; }

    public Vector2D Velocity { get; set; }

    public double Conductivity { get; set; }

    public double Source { get; set; }
}

/// <summary>
/// One term of the heat equation. It adds to the coefficients and not to the form itself, so that the stabilisation and
/// the consistent flux see every term without knowing any.
/// </summary>
internal abstract class HeatTerm
{
    /// <summary>Is called at each quadrature point, from several threads.</summary>
    public abstract void AddTo(ref HeatCoefficients coefficients, MeshPoint point);
}

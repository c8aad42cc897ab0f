namespace StreamFunction;

/// <summary>
/// The partial derivatives of a number that follows from a flow's unknowns, its viscosity and its force. Immutable.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FlowDerivative
{
    private readonly double[] byUnknowns;
    private readonly double[] byLogViscosity;
    private readonly Func<MeshPoint, Vector2D>? byForce;

    internal FlowDerivative(double[] byUnknowns, double[]? byLogViscosity, Func<MeshPoint, Vector2D>? byForce)
    {
        this.byUnknowns = byUnknowns;
        this.byLogViscosity = byLogViscosity ?? [];
        this.byForce = byForce;
    }

    /// <summary>By each coefficient of the unknowns, while the viscosity is held.</summary>
    public ReadOnlySpan<double> ByUnknowns => byUnknowns;

    /// <summary>
    /// By the logarithm of the viscosity, after any averaging, at each of the
    /// <see cref="LinearisedFlow.ViscosityPoints"/>, cell after cell. It is empty unless it was asked for.
    /// </summary>
    public ReadOnlySpan<double> ByLogViscosity => byLogViscosity;

    /// <summary>By the force on a unit of volume at a point, or by the traction on a unit of the boundary.</summary>
    public Vector2D ByForce(MeshPoint point) => byForce?.Invoke(point) ?? default;
}

namespace Geodynamics;

// The diagnostics of a state, with their derivatives.
public sealed partial class Functional
{
    // The step of the difference by a height, as a share of the largest one.
    private const double HeightNudge = 1e-5;

    /// <summary><see cref="ConvectionState.Nusselt"/>, by consistent flux.</summary>
    public static Functional Nusselt { get; } =
        new(
            state => state.Nusselt,
            (state, cotangent, factor) =>
            {
                var drop = MeanTemperatureOn(state.Model.Bottom) - MeanTemperatureOn(state.Model.Top);
                (HeatOutflow(state.Model.Top) / (drop * Conduction)).AddTo(cotangent, state, factor);
            }
        );

    /// <summary><see cref="ConvectionState.RootMeanSquareVelocity"/>.</summary>
    public static Functional RootMeanSquareVelocity { get; } =
        (Integral(point => point.Velocity.LengthSquared) / Integral(_ => 1)).Map(Dual.Sqrt);

    /// <summary>
    /// The conductance is the least ∫ k |∇θ|² of any θ with a unit drop, so θ may be held while k changes.
    /// </summary>
    private static Functional Conduction =>
        new(
            state => Conductance.Of(state.Model, state.Material),
            (state, cotangent, factor) =>
            {
                if (state.Material.Laws.Conductivity is null)
                    return;
                var unitDrop = Conductance.Solve(state.Model, state.Mesh, state.Material.Conductivity).Temperature;
                Integral(point => point.Conductivity * unitDrop.Gradient(point.Point).LengthSquared)
                    .AddTo(cotangent, state, factor);
            }
        );

    /// <summary><see cref="HeatSolution.Outflow"/> through a named boundary.</summary>
    public static Functional HeatOutflow(string boundary) => Outflow(FieldName.Temperature, boundary);

    /// <summary><see cref="ConvectionState.Outflow"/> of a field through a named boundary.</summary>
    public static Functional Outflow(TransportedField field, string boundary) => Outflow(field.Key, boundary);

    /// <summary>
    /// The force that the fluid exerts on a named boundary along a motion m, which is −∫ m·σ·n. For a constant m it is
    /// that component of <see cref="StokesSolution.ForceOn"/>, and for a rotation it is a torque.
    /// </summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="motion">Gives m at a position.</param>
    public static Functional ForceOn(string boundary, Func<Vector2D, Vector2D> motion)
    {
        ArgumentNullException.ThrowIfNull(motion);
        return new(
            state => state.Flow.ForceAlong(boundary, motion),
            (state, cotangent, factor) =>
            {
                var (momentum, layer) = (cotangent.State.Momentum, state.Material.Layer);
                momentum.Add(
                    cotangent,
                    momentum.Flow.OfTraction(facet =>
                        facet.IsOn(boundary) ? -factor * layer.Weight(facet.Position) * motion(facet.Position) : default
                    )
                );
            }
        );
    }

    /// <summary>
    /// The integral along a boundary of a function of its <see cref="ConvectionState.DynamicTopography"/>.
    /// </summary>
    /// <param name="densityContrast">The density below the boundary less that above.</param>
    /// <param name="integrand">Takes a position and the height there.</param>
    /// <param name="boundary">By default the top.</param>
    public static Functional Topography(
        double densityContrast,
        Func<Vector2D, double, double> integrand,
        string? boundary = null
    ) =>
        new(
            state =>
            {
                var relief = new Relief(state, densityContrast, boundary);
                return relief.Integrate(facet => integrand(facet.Position, relief.Height(facet)));
            },
            (state, cotangent, factor) =>
            {
                var relief = new Relief(state, densityContrast, boundary);
                var height = Math.Sqrt(relief.Mean(facet => Math.Pow(relief.Height(facet), 2)));
                var step = HeightNudge * (height > 0 ? height : 1);
                var mean = relief.Mean(ByPush);
                var momentum = cotangent.State.Momentum;
                var weight = state.Material.Layer.Weight;
                momentum.Add(
                    cotangent,
                    momentum.Flow.OfNormalStress(facet =>
                        facet.IsOn(relief.Boundary) ? factor * weight(facet.Position) * (mean - ByPush(facet)) : 0
                    )
                );

                double ByPush(FacetPoint facet)
                {
                    var own = relief.Height(facet);
                    return (integrand(facet.Position, own + step) - integrand(facet.Position, own - step))
                        / (2 * step * relief.WeightOfHeight(facet));
                }
            }
        );

    private static Functional MeanTemperatureOn(string boundary) =>
        Along(boundary, point => point.Temperature) / Along(boundary, _ => 1);

    private static Functional Outflow(FieldName name, string boundary) =>
        new(
            state => state.TransportOf(name).Outflow(boundary),
            (state, cotangent, factor) =>
            {
                var (share, own, adjacent) = state.TransportOf(name).SharesOf(boundary);
                var test = factor * share.TransferTo(cotangent.Equations.Heat.Space);
                cotangent.OfBalance.State.Transport(name).AddResidual(cotangent.OfBalance, test, exchanges: false);
                if (adjacent.Length == 0)
                    return;
                var atCorners =
                    ByGradient(name, own, point => 1 - share.Value(point)) - ByGradient(name, adjacent, share.Value);
                atCorners.AddTo(cotangent, state, factor);
            }
        );

    /// <summary>A share of what the gradient of a field carries out through some facets.</summary>
    private static Functional ByGradient(FieldName name, int[] facets, Func<MeshPoint, double> share) =>
        OnFacets(
            _ => facets,
            state => state.TransportOf(name).QuadratureDegree,
            (table, facet, side) =>
                (side == facet.Here ? -1 : 1)
                * share(facet.Here)
                * table.Conductivity(name, side)
                * table.Gradient(name, side).Dot(facet.Normal)
        );
}

namespace Geodynamics;

/// <summary>
/// The height h of a free surface, which is linear along each facet: ∂h/∂t = u·n / cos(slope) + div(κ ∇h) + deposition,
/// in a weak form that keeps the volume. The unknown is how far the surface lies above the mesh, which is at its
/// predicted place.
/// </summary>
internal sealed class SurfaceEquation(FreeSurface surface, MeshMover mover, Layer layer, VectorField velocity)
{
    // Fluid that crosses a wall with less than this share of its speed only slides along it.
    private const double Leak = 1e-3;
    private const double RoundOff = 1e-9;

    // 1 at each end through which fluid enters.
    private readonly Field inlets = mover.Heights(
        mover.Walls.Where(wall => Enters(wall.Facet, layer, velocity)).Select(wall => (wall.Dof, 1.0))
    );
    private readonly MeshMotion motion = layer.Motion!;
    private readonly FunctionSpace space = mover.Space.On(layer.Mesh);
    private readonly int quadratureDegree = velocity.Degree + 2 * layer.Mesh.GeometryOrder + 1;
    private readonly HashSet<int> facets = [.. mover.Facets];

    /// <summary>The user's rates on a profile.</summary>
    public Field Deposition(SurfaceProfile profile)
    {
        double[] rates = [.. surface.Deposition?.Invoke(profile) ?? new double[mover.Dofs.Length]];
        return rates.Length == mover.Dofs.Length && Array.TrueForAll(rates, double.IsFinite)
            ? mover.Heights(mover.Dofs.Zip(rates))
            : throw new ArgumentException(
                Invariant($"Deposition must give a finite rate for each of the profile's {mover.Dofs.Length} points.")
            );
    }

    /// <summary>The volume that the surface gains in a unit of time.</summary>
    public double Growth(Field deposition) =>
        layer.Mesh.Integrate(mover.Facets, quadratureDegree, facet =>
            layer.Weight(facet.Position) * Gain(facet, deposition)
        );

    /// <summary>How far the surface lies above the mesh.</summary>
    /// <param name="lag">How far it would without a flow or any process.</param>
    /// <param name="deposition">The user's rates.</param>
    /// <param name="diffusivity">κ.</param>
    public Field Solve(Field lag, Field deposition, double diffusivity)
    {
        var form = new Form { QuadratureDegree = quadratureDegree, BoundaryFacets = OnSurface };
        return mover.SurfaceSolver.Solve(space, form, assembler => assembler.AssembleResidual(form)).In(mover.Space);

        void OnSurface(FacetPoint facet, LocalSystem local)
        {
            if (!facets.Contains(facet.Facet))
                return;
            var weight = layer.Weight(facet.Position);
            var (cos, sin, sideways) = Frame(facet);
            var value = facet.Here.Value;
            var slope = facet.Here.Gradient.Dot(facet.Tangent);
            local.Add(weight * cos / motion.Step, value, value);
            local.AddLoad(weight * (cos * lag.Value(facet.Here) / motion.Step + Gain(facet, deposition)), value);

            local.Add(weight * diffusivity / cos, slope, slope);
            local.AddLoad(-weight * diffusivity * sin / cos, slope);

            // The flow also carries the distance from the mesh along, which an explicit step would amplify.
            local.Add(weight * sideways / 2, slope, value);
            local.Add(-weight * sideways / 2, value, slope);
        }
    }

    /// <summary>
    /// The cosine and the sine of the slope along a facet's tangent, and the level velocity that way.
    /// </summary>
    private (double Cos, double Sin, double Sideways) Frame(FacetPoint facet)
    {
        var up = layer.Up(facet.Position);
        return (up.Dot(facet.Normal), up.Dot(facet.Tangent), velocity.Value(facet.Here).Dot(up.Perpendicular()));
    }

    private double Gain(FacetPoint facet, Field deposition)
    {
        var (cos, sin, sideways) = Frame(facet);
        var gain = velocity.Value(facet.Here).Dot(facet.Normal) + cos * deposition.Value(facet.Here);

        // What enters at an end is level, or that end would follow its own slope without bound. The last factor acts on
        // that end alone.
        var isInlet =
            inlets.Gradient(facet.Here).Dot(facet.Tangent) * sideways < 0 && inlets.Value(facet.Here) > RoundOff;
        return isInlet ? gain + sideways * sin * (3 * inlets.Value(facet.Here) - 1) : gain;
    }

    private static bool Enters(int wall, Layer layer, VectorField velocity)
    {
        var side = layer.Mesh.Facets[wall].Here;
        var along = layer.Mesh.Position(side.At(1)) - layer.Mesh.Position(side.At(0));
        var middle = velocity.Value(layer.Mesh.PointAt(side.At(0.5)));
        return middle.Cross(along) < -Leak * middle.Length * along.Length;
    }
}

using MathNet.Numerics;

namespace Geodynamics;

/// <summary>
/// The weight of the column above each point, on any mesh and under any gravity: the P that meets d·∇P = ρ |g| in the
/// sense of least squares, where d points down. A column starts on the layer's top, wherever that has moved. That of a
/// reference density starts at the depth 0, so the top bears the part above it. It is safe to share between threads.
/// </summary>
/// <param name="layer">The layer.</param>
/// <param name="top">The name of its top.</param>
/// <param name="unmoved">That of the same layer before it moved, whose analysis it shares.</param>
internal sealed class HydrostaticPressure(Layer layer, string top, HydrostaticPressure? unmoved = null)
{
    // So little coupling across the columns gives a value to one that does not reach the top, and changes no other.
    private const double Sideways = 1e-9;

    private readonly AuxiliarySolver solver = unmoved?.solver ?? new(constraints => constraints.Fix(top, _ => 0));
    private FunctionSpace? space;

    private Form Columns =>
        field ??= new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = layer.AlongColumns(Sideways).Integrand,
        };

    /// <summary>The weight of a density, in a continuous space of a degree that stays the same.</summary>
    /// <param name="density">The density.</param>
    /// <param name="degree">The degree.</param>
    /// <param name="onTop">The pressure on the top. By default it is zero.</param>
    public Field Of(Func<MeshPoint, double> density, int degree, Func<Vector2D, double>? onTop = null)
    {
        var own = SpaceOf(degree);
        var values = new double[own.DofCount];
        foreach (var dof in layer.Mesh.BoundaryFacets(top).SelectMany(facet => own.FacetDofs(facet)))
            values[dof] = onTop?.Invoke(own.Positions[dof]) ?? 0;
        var start = new Field(values, own);
        var weighed = new Form { Cells = layer.AlongColumns(Sideways, Weigh).Integrand };
        return start + solver.Solve(own, Columns, assembler => assembler.AssembleResidual(weighed, start));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Weigh(BatchPoint point, ref LaneJet load) =>
            load.Gradient = (1 + Sideways) * point.Tabulated<double, Lanes>(density) * layer.Acceleration(point);
    }

    /// <summary>The weight of a density that is given by depth, from the depth 0 down.</summary>
    public Field OfReference(Func<double, double> density, int degree)
    {
        var byPosition = layer.ByPosition(density);
        return Of(point => byPosition(point.Position), degree, position => OfReferenceOnTop(density, position));
    }

    /// <summary>The same at a point of the top. It is negative above the depth 0.</summary>
    public double OfReferenceOnTop(Func<double, double> density, Vector2D position)
    {
        var byPosition = layer.ByPosition(density);
        var depth = layer.Depth(position);
        var rise = depth * layer.Up(position);
        return depth == 0 ? 0 : depth * Integrate.GaussKronrod(share => WeightAt(position + share * rise), 0, 1);

        double WeightAt(Vector2D place) => byPosition(place) * layer.Gravity.Acceleration(place).Length;
    }

    /// <summary>
    /// The transpose of <see cref="Of"/>: for weights on the pressure's dofs, what multiplies the density in a unit of
    /// area at the points of the quadrature of twice the degree.
    /// </summary>
    public Func<MeshPoint, double> Transposed(double[] weights, int degree)
    {
        var response = solver.Solve(SpaceOf(degree), Columns, _ => weights);
        return point => (1 + Sideways) * layer.Gravity.Acceleration(point.Position).Dot(response.Gradient(point));
    }

    private FunctionSpace SpaceOf(int degree) =>
        layer.Mesh.BoundaryNames.Contains(top)
            ? LazyInitializer.EnsureInitialized(ref space, () => FunctionSpace.Continuous(layer.Mesh, degree))
            : throw new ArgumentException(
                $"The lithostatic pressure starts at the boundary '{top}', which the mesh lacks. Set the model's Top."
            );
}

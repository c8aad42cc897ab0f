namespace FemCore;

/// <summary>The integrand over a cell. It is called once for each quadrature point, from several threads.</summary>
/// <param name="point">The point, with the shape functions there.</param>
/// <param name="local">Takes the terms.</param>
public delegate void CellForm(CellPoint point, LocalSystem local);

/// <summary>The integrand along a facet. It is called once for each quadrature point, from several threads.</summary>
/// <param name="facet">The point, with the shape functions of both sides.</param>
/// <param name="local">Takes the terms.</param>
public delegate void FacetForm(FacetPoint facet, LocalSystem local);

/// <summary>
/// The weak form a(u, v) = l(v) of a linear problem, as integrands over cells and facets. Any of them may be missing.
/// </summary>
public sealed record Form
{
    /// <summary>The integrand over the cells.</summary>
    public CellForm? Cells { get; init; }

    /// <summary>The integrand along the facets between two cells.</summary>
    public FacetForm? InteriorFacets { get; init; }

    /// <summary>The integrand along the boundary; <see cref="FacetPoint.IsOn"/> tells its parts apart.</summary>
    public FacetForm? BoundaryFacets { get; init; }

    /// <summary>Loads that act at single points.</summary>
    public IReadOnlyList<PointLoad> PointLoads { get; init; } = [];

    /// <summary>
    /// The polynomial degree that the quadrature integrates exactly. By default it is twice that of the space.
    /// </summary>
    public int? QuadratureDegree { get; init; }

    /// <summary>
    /// What may be assumed of the matrix. Declaring it symmetric and positive definite halves the work; symmetry is
    /// checked.
    /// </summary>
    public MatrixKind Kind { get; init; }

    /// <summary>The points of each cell, with the weight 1, that take the place of its quadrature.</summary>
    internal PointSet? CellPoints { get; init; }

    /// <summary>∫ u v, in a scalar space.</summary>
    internal static Form Mass { get; } =
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = new CellOperator
            {
                Trial = JetParts.Value,
                Test = JetParts.Value,
                Flux = (_, in u, ref flux) => flux.Value = u.Value,
            }.Integrand,
        };

    /// <summary>The load of an L² projection of a function.</summary>
    internal static Form LoadOf(Func<BatchPoint, Lanes> function) =>
        new()
        {
            Cells = new CellOperator
            {
                Trial = JetParts.Value,
                Test = JetParts.Value,
                Flux = (_, in _, ref _) => { },
                Load = [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (point, ref load) => load.Value = function(point),
            }.Integrand,
        };
}

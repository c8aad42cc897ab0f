namespace FemCore;

/// <summary>
/// The integrand of a residual over a cell. It is called several times for a point, from several threads.
/// </summary>
/// <param name="point">The point, with the shape functions there.</param>
/// <param name="u">The unknown.</param>
/// <param name="residual">Takes the terms.</param>
public delegate void CellResidual(CellPoint point, UnknownField u, ResidualTerms residual);

/// <summary>
/// The integrand of a residual along a facet. It is called several times for a point, from several threads.
/// </summary>
/// <param name="facet">The point, with the shape functions of both sides.</param>
/// <param name="u">The unknown.</param>
/// <param name="residual">Takes the terms.</param>
public delegate void FacetResidual(FacetPoint facet, UnknownField u, ResidualTerms residual);

/// <summary>
/// The weak form R(u; v) = 0 of a nonlinear problem, by its residual alone. Its exact Jacobian follows by dual numbers.
/// </summary>
public sealed record NonlinearForm
{
    /// <summary>The integrand over the cells.</summary>
    public CellResidual? Cells { get; init; }

    /// <summary>The integrand along the facets between two cells.</summary>
    public FacetResidual? InteriorFacets { get; init; }

    /// <summary>The integrand along the boundary.</summary>
    public FacetResidual? BoundaryFacets { get; init; }

    /// <summary>Loads at single points, which are subtracted from the residual.</summary>
    public IReadOnlyList<PointLoad> PointLoads { get; init; } = [];

    /// <summary>The degree that the quadrature integrates exactly. By default it is twice that of the space.</summary>
    public int? QuadratureDegree { get; init; }

    /// <summary>What may be assumed of the Jacobian at every state.</summary>
    public MatrixKind Kind { get; init; }

    /// <summary>The form whose load is −R at a state, and which has no matrix.</summary>
    public Form Residual(Field state) => At(state, differentiates: false) with { PointLoads = PointLoads };

    /// <summary>The form whose matrix is the derivative of R at a state, and which has no load.</summary>
    public Form Jacobian(Field state) => At(state, differentiates: true);

    private Form At(Field state, bool differentiates)
    {
        ArgumentNullException.ThrowIfNull(state);
        return new Form
        {
            Cells = Cells is null ? null : InCell,
            InteriorFacets = OnFacets(InteriorFacets),
            BoundaryFacets = OnFacets(BoundaryFacets),
            QuadratureDegree = QuadratureDegree,
            Kind = Kind,
        };

        void InCell(CellPoint point, LocalSystem local)
        {
            var terms = Terms(local, point, point);
            for (var pass = 0; terms.NextPass(pass); pass++)
                Cells(point, terms.Unknown, terms);
        }

        FacetForm? OnFacets(FacetResidual? integrand) =>
            integrand is null
                ? null
                : (facet, local) =>
                {
                    var terms = Terms(local, facet.Here, facet.There);
                    for (var pass = 0; terms.NextPass(pass); pass++)
                        integrand(facet, terms.Unknown, terms);
                };

        // A user may add the integrands of two such forms, so each form keeps terms of its own.
        ResidualTerms Terms(LocalSystem local, MeshPoint here, MeshPoint there)
        {
            var known =
                (List<(Field State, bool Differentiates, ResidualTerms Terms)>)(
                    local.Workspace ??= new List<(Field, bool, ResidualTerms)>()
                );
            foreach (var entry in known)
            {
                if (entry.State == state && entry.Differentiates == differentiates)
                    return entry.Terms;
            }

            known.Add(
                (state, differentiates, new ResidualTerms(local, new UnknownField(state, here, there), differentiates))
            );
            return known[^1].Terms;
        }
    }
}

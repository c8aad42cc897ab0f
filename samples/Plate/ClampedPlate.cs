using FemCore;

namespace Plate;

/// <summary>A thin plate, ∇⁴w = load, by the C0 interior penalty method.</summary>
public static class ClampedPlate
{
    /// <summary>
    /// The form for a space of a given degree. The deflection on the edge is a constraint, and its gradient is imposed
    /// here.
    /// </summary>
    public static Form Create(int degree, Func<Vector2D, double> load, Func<Vector2D, Vector2D>? edgeGradient = null)
    {
        return new Form
        {
            Cells = InCell,
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
            Kind = MatrixKind.SymmetricPositiveDefinite,
        };

        void InCell(CellPoint point, LocalSystem local)
        {
            local.Add(1, point.Hessian, point.Hessian);
            local.AddLoad(load(point.Position), point.Value);
        }

        // On the boundary, the jump and the average are the inside value, so one formula serves both.
        void OnFacet(FacetPoint facet, LocalSystem local)
        {
            var jump = facet.Jump.NormalDerivative;
            var moment = (facet.Average.Hessian * facet.Normal).Dot(facet.Normal);
            var penalty = 2 * degree * degree * facet.Length / Math.Min(facet.Here.CellArea, facet.There.CellArea);
            local.AddSymmetric(-1, jump, moment);
            local.Add(penalty, jump, jump);
            if (facet.IsBoundary && edgeGradient is not null)
                local.AddLoad(edgeGradient(facet.Position).Dot(facet.Normal), penalty * jump - moment);
        }
    }

    /// <summary>Fixes the deflection on every named boundary.</summary>
    public static Constraints Hold(FunctionSpace space, Func<Vector2D, double> deflection) =>
        space.Mesh.BoundaryNames.Aggregate(new Constraints(space), (constraints, name) =>
            constraints.Fix(name, deflection)
        );

    /// <summary>The deflection of a plate that is clamped flat.</summary>
    public static Field Solve(Mesh mesh, int degree, Func<Vector2D, double> load)
    {
        var space = FunctionSpace.Continuous(mesh, degree);
        using var solver = new FormSolver(space, Hold(space, _ => 0));
        return solver.Solve(Create(degree, load));
    }
}

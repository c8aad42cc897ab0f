namespace FemCore;

// Third derivatives are rare, so they are computed a point at a time, apart from the kernels.
internal sealed partial class CellSampler
{
    public ThirdDerivative Third(Field field, int point)
    {
        var jet = Of(field).Jet(point, withHessian: IsCurved);
        var basis = Points.Thirds(field.Space.Element)[point];
        var dofs = DofsOf(field);
        var reference = default(ThirdDerivative);
        for (var node = 0; node < dofs.Length; node++)
            reference += (field.Values[dofs[node]] - field.Values[dofs[0]]) * basis[node];
        return ToPhysical(reference, jet, point, IsCurved ? BendAt(point) : default);
    }

    /// <summary>Writes the third derivatives of each basis function in x and y.</summary>
    public void BasisThirds(LagrangeElement element, int point, Span<ThirdDerivative> thirds)
    {
        var basis = Points.Thirds(element)[point];
        RequireFrames();
        var bend = IsCurved ? BendAt(point) : default;
        for (var node = 0; node < basis.Length; node++)
        {
            var jet = Points.Table(element)[node, point];
            if (IsCurved)
                jet = Frame(point).ToPhysical(jet);
            thirds[node] = ToPhysical(basis[node], jet, point, bend);
        }
    }

    /// <summary>
    /// The chain rule gives u_abc = u_ijk x_i,a x_j,b x_k,c + Σ u_ij x_i,ab x_j,c + u_i x_i,abc, where a, b and c are
    /// reference coordinates and the sum takes their three cyclic orders. This solves it for u_ijk.
    /// </summary>
    private ThirdDerivative ToPhysical(ThirdDerivative reference, in Jet physical, int point, in Bend bend)
    {
        var frame = Frame(point);
        if (!IsCurved)
            return reference.InAxes(frame.Inverse);
        var mixed = physical.Hessian * (curvedRotation * Jacobian(point));
        var fromBend =
            ThirdDerivative.Product(new Vector2D(mixed.XX, mixed.XY), bend.SecondOfX)
            + ThirdDerivative.Product(new Vector2D(mixed.YX, mixed.YY), bend.SecondOfY)
            + physical.X * bend.ThirdOfX
            + physical.Y * bend.ThirdOfY;
        return (reference + -1 * fromBend).InAxes(frame.Inverse);
    }

    private Bend BendAt(int point)
    {
        var nodes = geometry.Nodes(Cell);
        var table = Points.Table(geometry.Element);
        var thirds = Points.Thirds(geometry.Element)[point];
        var bend = default(Bend);
        for (var node = 0; node < nodes.Length; node++)
        {
            var (x, y) = curvedRotation * (nodes[node] - origin);
            bend = new Bend(
                bend.SecondOfX + x * table[node, point].Hessian,
                bend.SecondOfY + y * table[node, point].Hessian,
                bend.ThirdOfX + x * thirds[node],
                bend.ThirdOfY + y * thirds[node]
            );
        }

        return bend;
    }

    /// <summary>The higher derivatives of x and y with respect to the reference coordinates.</summary>
    private readonly record struct Bend(
        Tensor2D SecondOfX,
        Tensor2D SecondOfY,
        ThirdDerivative ThirdOfX,
        ThirdDerivative ThirdOfY
    );
}

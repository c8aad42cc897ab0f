namespace FemCore.Tests;

public class MeshShareTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(7)]
    public void A_share_has_just_the_cells_at_which_its_forms_may_be_called(int processes)
    {
        using var alone = Parallelism.Limit(1);
        var mesh = Mesh.UnitSquare(14);
        var space = FunctionSpace.Continuous(mesh, 1);
        for (var rank = 0; rank < processes; rank++)
        {
            var group = new Mute(processes, rank);
            HashSet<int> called = [],
                visited = [];
            var form = new Form
            {
                Cells = (point, _) => called.Add(point.Cell),
                InteriorFacets = (facet, _) => called.UnionWith([facet.Here.Cell, facet.There.Cell]),
            };
            new Assembler(space, constraints: null, group).AssembleResidual(form);

            var share = new MeshShare(mesh, group);
            share.ForEachPoint([ReferenceTriangle.Centroid], point => visited.Add(point.Cell));

            visited.Should().Contain(called).And.BeEquivalentTo(share.Cells.ToArray());
            visited.Count.Should().BeLessThanOrEqualTo(mesh.Cells.Count / processes * 2);
        }
    }

    private sealed class Mute(int count, int rank) : ProcessGroup
    {
        public override int Count => count;

        public override int Rank => rank;

        public override void Sum(Span<double> values) { }
    }
}

#!/usr/bin/env bats
# scripts/barn.py, and mppi on BARN's worlds.

load common

barn() {
    python3 "$ROOT/scripts/barn.py" "$@"
}

# world GEOMETRY  A world with the ground and one model, which the saved state has moved.
world() {
    cat <<XML
<sdf version='1.6'><world name='default'>
<model name='ground'><link name='l'><collision name='c'><geometry><plane/></geometry></collision></link></model>
<model name='post'><pose>0 0 0 0 0 0</pose>
<link name='l'><collision name='c'><geometry>$1</geometry></collision></link></model>
<state><model name='post'><pose>-2.25 8 0 0 0 0</pose></model></state>
</world></sdf>
XML
}

post='<cylinder><radius>0.075</radius></cylinder>'

@test "a world becomes a scenario with its cylinder where the saved state has it" {
    world "$post" >world_7.world
    barn convert world_7.world --out scenes
    veer run scenes/world_7.json --planner cruise --format csv >row.csv
    [[ $(column outcome row.csv) == collision ]]
    # 5 m, less the radius and half of the robot's length.
    near "$(column path_length row.csv)" 4.671 0.01
    veer run scenes/world_7.json --planner mppi --require success==1
}

@test "a world that is not BARN's is refused, and nothing is written or replaced" {
    world "$post" >a.world
    world '<box/>' >b.world
    run -2 barn convert a.world b.world --out scenes
    [[ $output == *"b.world: model 'post' is not one upright cylinder"* && ! -e scenes ]]
    echo '<sdf' >c.world
    run -2 barn convert c.world --out scenes
    [[ $output == *"c.world: "*"line 1"* ]]
    echo mine >a.json
    run -2 barn convert a.world --out .
    [[ $(<a.json) == mine ]]
}

@test "the score is T over the time, held between 2 T and 8 T, and 0 for a failure" {
    printf '%s\n' world,path_length 1,10 >index.csv
    {
        echo scenario,config,planner,tracker,model,outcome,duration
        printf 'world_1,c,%s,t,m,%s,%s\n' fast success 6 slow success 20 late success 90 hit collision 3
    } >results.csv
    barn score results.csv --index index.csv >score.csv
    [[ $(column barn_score score.csv | xargs) == '0.5000 0.2500 0.1250 0.0000' ]]
    [[ $(column collisions score.csv | xargs) == '0 0 0 1' ]]
    echo world_2,c,p,t,m,success,9 >>results.csv
    run -2 barn score results.csv --index index.csv
    [[ $output == *"no path length for the scenario 'world_2'"* ]]
}

@test "an index is read as a spreadsheet saves it, and a fault in it has a line" {
    printf '%s\n' scenario,config,planner,tracker,model,outcome,duration world_01,c,p,t,m,success,20 >results.csv
    printf '%s\r\n' 'World; Path_Length' ';' '1.0; 10' ' ' | iconv -t UTF-16 >index.csv
    barn score results.csv --index index.csv >score.csv
    [[ $(column barn_score score.csv) == 0.2500 ]]
    printf '%s\n' world,path_length 1,10 1,12 >index.csv
    run -2 barn score results.csv --index index.csv
    [[ $output == *"index.csv:3: world 1 has another length"* ]]
}

@test "mppi scores 0.485 with no collision on every tenth of BARN's worlds, under occlusion" {
    needs_data barn.tar.xz
    tar -xf "$DATA/barn.tar.xz" --wildcards barn/index.csv '*[02468]0.world'
    run_page barn.md barn
    barn score out/barn-runs --index barn/index.csv >score.csv
    [[ $(column runs score.csv) == 14 && $(column collisions score.csv) == 0 ]]
    holds "$(column barn_score score.csv) >= 0.485"
}

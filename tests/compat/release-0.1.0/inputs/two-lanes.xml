<?xml version="1.0" encoding="UTF-8"?>
<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_TwoLanes-1_1_T-1" timeStepSize="0.2" author="veer">
  <lanelet id="1">
    <leftBound><point><x>0</x><y>4</y></point><point><x>300</x><y>4</y></point></leftBound>
    <rightBound><point><x>0</x><y>0</y></point><point><x>300</x><y>0</y></point></rightBound>
    <adjacentLeft ref="2" drivingDir="same"/>
    <trafficSignRef ref="5"/>
  </lanelet>
  <lanelet id="2">
    <leftBound><point><x>0</x><y>8</y></point><point><x>300</x><y>8</y></point></leftBound>
    <rightBound><point><x>0</x><y>4</y></point><point><x>300</x><y>4</y></point></rightBound>
    <adjacentRight ref="1" drivingDir="same"/>
  </lanelet>
  <trafficSign id="5">
    <trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>12</additionalValue></trafficSignElement>
  </trafficSign>
  <trafficLight id="6"/>
  <dynamicObstacle id="7">
    <type>car</type>
    <shape><rectangle><length>4</length><width>2</width></rectangle></shape>
    <initialState><position><point><x>200</x><y>2</y></point></position><orientation><exact>0</exact></orientation><time><exact>5</exact></time><velocity><exact>5</exact></velocity></initialState>
    <trajectory>
      <state><position><point><x>201</x><y>2</y></point></position><orientation><exact>0</exact></orientation><time><exact>6</exact></time><velocity><intervalStart>4</intervalStart><intervalEnd>8</intervalEnd></velocity></state>
    </trajectory>
  </dynamicObstacle>
  <planningProblem id="10">
    <initialState><position><point><x>20</x><y>2</y></point></position><orientation><exact>0</exact></orientation><time><exact>0</exact></time><velocity><exact>10</exact></velocity></initialState>
    <goalState><position><lanelet ref="2"/></position><time><intervalStart>30</intervalStart><intervalEnd>31</intervalEnd></time></goalState>
  </planningProblem>
  <planningProblem id="11">
    <initialState><position><point><x>50</x><y>2</y></point></position><orientation><exact>0</exact></orientation><time><exact>3</exact></time><velocity><exact>15</exact></velocity></initialState>
    <goalState><time><intervalStart>13</intervalStart><intervalEnd>14</intervalEnd></time></goalState>
  </planningProblem>
</commonRoad>
